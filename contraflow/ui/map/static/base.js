// The roads themselves: by class, or by capacity.

import { arrowhead, badge, stations } from "./canvas.js";

// Motorways first, minor streets last.
const WIDTHS = [3.2, 2.6, 2.1, 1.6, 0.9];
const INKS = {
  light: { town: "#eceff2", roads: ["#8792a0", "#939eab", "#a1abb7", "#afb8c3", "#bcc4ce"] },
  dark: { town: "#1b222b", roads: ["#758394", "#687585", "#5a6675", "#4e5967", "#3b4552"] },
};
export const CAPACITY_INKS = {
  light: ["#d9b23c", "#5fb36b", "#1f918c", "#365c9c", "#440a63"],
  dark: ["#6b5aa6", "#3f86b5", "#22b0a0", "#8fd65c", "#fde93b"],
};
export const CAPACITY_WIDTHS = [1.1, 1.6, 2.3, 3, 3.8];
// One long path is much slower to fill than many short ones.
const BATCH = 40;
const MOST_SHADED = 20000;

function strokeArcs(pen, view, roads, arcs, colour, width) {
  const { x, y, start } = roads;
  const { scale, corner } = view;
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  for (let first = 0; first < arcs.length; first += BATCH) {
    pen.beginPath();
    for (const arc of arcs.slice(first, first + BATCH)) {
      const last = start[arc + 1] - 1;
      let drawn = start[arc];
      pen.moveTo(x[drawn] * scale - corner.x, y[drawn] * scale - corner.y);
      for (let at = drawn + 1; at <= last; at++) {
        if (at < last && (Math.abs(x[at] - x[drawn]) + Math.abs(y[at] - y[drawn])) * scale < 2) continue;
        pen.lineTo(x[at] * scale - corner.x, y[at] * scale - corner.y);
        drawn = at;
      }
    }
    pen.stroke();
  }
}

function thickening(roads, view) {
  return Math.min(2.2, Math.max(0.75, (roads.grain(view) / 7) ** 0.4));
}

export function paintByClass(pen, view, roads, theme) {
  const arcs = roads.within(view.box);
  const grain = roads.grain(view);
  // A wide pale stroke under the minor streets runs together into the shape of the town.
  if (roads.geographic && !theme.tiles && arcs.length < MOST_SHADED && grain < 60) {
    const streets = arcs.filter((arc) => roads.level[arc] >= 3);
    strokeArcs(pen, view, roads, streets, INKS[theme.name].town, Math.max(7, 2.2 * grain));
  }
  for (let level = WIDTHS.length - 1; level >= 0; level--) {
    const these = arcs.filter((arc) => roads.level[arc] === level);
    const width = WIDTHS[level] * thickening(roads, view);
    strokeArcs(pen, view, roads, these, INKS[theme.name].roads[level], width);
  }
  if (roads.nodes) paintOneWays(pen, view, roads, arcs, theme);
}

function paintOneWays(pen, view, roads, arcs, theme) {
  for (const arc of arcs.filter((each) => roads.twin[each] < 0)) {
    for (const station of stations(roads.line([arc], view), Infinity)) {
      arrowhead(pen, station, 6, INKS[theme.name].roads[0], theme.land);
    }
  }
}

export function paintByCapacity(pen, view, roads, theme) {
  const groups = CAPACITY_WIDTHS.map(() => [[], []]);
  for (const arc of roads.within(view.box)) {
    const both = roads.directions(arc);
    const capacity = Math.max(...both.map((each) => roads.capacity[each]));
    const guessed = both.some((each) => roads.lanes_guessed[each]);
    groups[roads.bands.filter((edge) => capacity >= edge).length][+guessed].push(arc);
  }
  pen.lineCap = "butt";
  groups.forEach(([known, guessed], band) => {
    const width = CAPACITY_WIDTHS[band] * thickening(roads, view);
    pen.setLineDash([2 + width, 1.5 + 0.7 * width]);
    strokeArcs(pen, view, roads, guessed, CAPACITY_INKS[theme.name][band], width);
    pen.setLineDash([]);
    strokeArcs(pen, view, roads, known, CAPACITY_INKS[theme.name][band], width);
  });
}

/** The nodes of a small diagram, with their ids. */
export function paintNodes(pen, view, roads, theme) {
  const radius = Math.min(13, roads.grain(view) / 5);
  if (radius < 7) return;
  for (const [id, x, y] of roads.nodes) {
    const world = roads.map.project([y, x], 0);
    badge(pen, view.pixel(world.x, world.y), id.slice(0, 14), theme.background, theme.text, radius);
  }
}

/** Names beside the straightest, most important streets in view. */
export function paintStreetNames(pen, view, roads, theme) {
  const grain = roads.grain(view);
  const lowest = grain > 22 ? 4 : grain > 9 ? 3 : 2;
  const streets = new Map();
  for (const arc of roads.within(view.box)) {
    const name = roads.names[roads.name[arc]];
    if (!name || roads.level[arc] > lowest) continue;
    if (!streets.has(name)) streets.set(name, { name, level: roads.level[arc], points: [] });
    const points = stations(roads.line([arc], view), 12).map((station) => station.point);
    streets.get(name).points.push(...points.filter((point) => view.shows(point, 30)));
  }
  Object.assign(pen, { font: "500 11px system-ui, sans-serif", lineWidth: 3 });
  const ranked = [...streets.values()].sort((a, b) => a.level - b.level || b.points.length - a.points.length);
  const placed = [];
  for (const { name, points } of ranked.slice(0, 150)) {
    const half = pen.measureText(name).width / 2;
    const isFree = (point) => placed.every((other) => other.point.distanceTo(point) > other.half + half + 18);
    const tries = [0.5, 0.3, 0.7, 0.1, 0.9].map((share) => points[Math.floor(share * points.length)]);
    const spot = tries.filter((point) => point && isFree(point)).map((point) => straight(points, point, half));
    const { point, angle } = spot.find(Boolean) ?? {};
    if (!point) continue;
    placed.push({ point, half });
    pen.save();
    pen.translate(point.x, point.y);
    pen.rotate(angle);
    Object.assign(pen, { strokeStyle: theme.land, fillStyle: theme.muted });
    pen.strokeText(name, 0, -13);
    pen.fillText(name, 0, -13);
    pen.restore();
  }
}

/** The street's direction around `point`, if it runs straight there for the length of its name. */
function straight(points, point, half) {
  const near = points.map((each) => each.subtract(point)).filter(({ x, y }) => Math.hypot(x, y) <= half + 6);
  const mean = (term) => near.reduce((sum, each) => sum + term(each), 0) / near.length;
  const angle = Math.atan2(2 * mean(({ x, y }) => x * y), mean(({ x, y }) => x * x - y * y)) / 2;
  const along = near.map(({ x, y }) => x * Math.cos(angle) + y * Math.sin(angle));
  const across = mean(({ x, y }) => Math.abs(y * Math.cos(angle) - x * Math.sin(angle)));
  const covered = Math.min(-Math.min(...along), Math.max(...along));
  return covered > 0.7 * half && across < 3.5 ? { point, angle } : null;
}
