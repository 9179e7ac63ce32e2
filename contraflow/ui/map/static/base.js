// The roads themselves: by class, or by capacity.

import { lineKey } from "./legend.js";
import { arrowhead, badge, stations } from "./shapes.js";
import { figure } from "./words.js";

// Motorways first, minor streets last.
const WIDTHS = [3.2, 2.6, 2.1, 1.6, 0.9];
const INKS = {
  light: { town: "#eceff2", roads: ["#8792a0", "#939eab", "#a1abb7", "#afb8c3", "#bcc4ce"] },
  dark: { town: "#1b222b", roads: ["#758394", "#687585", "#5a6675", "#4e5967", "#3b4552"] },
};
const CAPACITY_INKS = {
  light: ["#d9b23c", "#5fb36b", "#1f918c", "#365c9c", "#440a63"],
  dark: ["#6b5aa6", "#3f86b5", "#22b0a0", "#8fd65c", "#fde93b"],
};
const CAPACITY_WIDTHS = [1.1, 1.6, 2.3, 3, 3.8];
// One long path is much slower to fill than many short ones.
const BATCH = 40;
const MOST_SHADED = 20000;

/** @param {Sheet} sheet @param {number[]} arcs @param {string} colour @param {number} width */
export function strokeArcs({ pen, view, roads }, arcs, colour, width) {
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

/** @param {Sheet} sheet */
function thickening({ roads, view }) {
  return Math.min(2.2, Math.max(0.75, (roads.grain(view) / 7) ** 0.4));
}

/** @param {Sheet} sheet */
function paintWater(sheet) {
  const { pen, view, roads, theme } = sheet;
  const { x, y, start, rings } = roads.water;
  // A street map has its own.
  if (theme.tiles) return;
  const trace = (/** @type {number} */ first, /** @type {number} */ end) => {
    pen.beginPath();
    for (let line = first; line < end; line++) {
      for (let at = start[line]; at < start[line + 1]; at++) {
        const point = view.pixel(x[at], y[at]);
        if (at === start[line]) pen.moveTo(point.x, point.y);
        else pen.lineTo(point.x, point.y);
      }
    }
  };
  Object.assign(pen, { strokeStyle: theme.river, fillStyle: theme.water, lineWidth: 2 * thickening(sheet) });
  for (let line = rings; line < start.length - 1; line++) {
    trace(line, line + 1);
    pen.stroke();
  }
  trace(0, rings);
  pen.fill("evenodd");
}

/** @param {Sheet} sheet */
export function paintByClass(sheet) {
  const { view, roads, theme } = sheet;
  const arcs = roads.within(view.box);
  const grain = roads.grain(view);
  // A wide pale stroke under the minor streets runs together into the shape of the town.
  if (roads.geographic && !theme.tiles && arcs.length < MOST_SHADED && grain < 60) {
    const streets = arcs.filter((arc) => roads.level[arc] >= 3);
    strokeArcs(sheet, streets, INKS[theme.name].town, Math.max(7, 2.2 * grain));
  }
  paintWater(sheet);
  for (let level = WIDTHS.length - 1; level >= 0; level--) {
    const these = arcs.filter((arc) => roads.level[arc] === level);
    const width = WIDTHS[level] * thickening(sheet);
    strokeArcs(sheet, these, INKS[theme.name].roads[level], width);
  }
  if (roads.nodes || grain > 45) paintOneWays(sheet, arcs);
}

/** @param {Sheet} sheet @param {number[]} arcs */
function paintOneWays({ pen, view, roads, theme }, arcs) {
  for (const arc of arcs.filter((each) => roads.twin[each] < 0)) {
    for (const station of stations(roads.line([arc], view), Infinity)) {
      if (station.total > 30) arrowhead(pen, station, roads.nodes ? 6 : 4, INKS[theme.name].roads[0], theme.land);
    }
  }
}

/** @param {Sheet} sheet */
export function paintByCapacity(sheet) {
  const { pen, view, roads, theme } = sheet;
  /** @type {number[][][]} */
  const groups = CAPACITY_WIDTHS.map(() => [[], []]);
  for (const arc of roads.within(view.box)) {
    const both = roads.directions(arc);
    const capacity = Math.max(...both.map((each) => roads.capacity[each]));
    const guessed = both.some((each) => roads.lanes_guessed[each]);
    groups[roads.bands.filter((edge) => capacity >= edge).length][+guessed].push(arc);
  }
  paintWater(sheet);
  pen.lineCap = "butt";
  groups.forEach(([known, guessed], band) => {
    const width = CAPACITY_WIDTHS[band] * thickening(sheet);
    pen.setLineDash([2 + width, 1.5 + 0.7 * width]);
    strokeArcs(sheet, guessed, CAPACITY_INKS[theme.name][band], width);
    pen.setLineDash([]);
    strokeArcs(sheet, known, CAPACITY_INKS[theme.name][band], width);
  });
  sheet.keys.push(...capacityKeys(sheet));
}

/** @param {Sheet} sheet @returns {Key[]} */
function capacityKeys({ roads, theme }) {
  const edges = roads.bands.map(figure);
  const bands = [...edges, ""].map((edge, band) => {
    const below = edges[band - 1];
    const label = edge
      ? below
        ? `${below} to under ${edge}`
        : `under ${edge}`
      : below
        ? `${below} or more`
        : "all alike";
    return lineKey(label, CAPACITY_INKS[theme.name][band], 1.5 * CAPACITY_WIDTHS[band]);
  });
  const guessed = roads.lanes_guessed.includes(1) ? [lineKey("Dashed: lanes are a guess", theme.muted, 3, [5, 3])] : [];
  return [[roads.road_units ? "Vehicles per hour, one way" : "Capacity, one way"], ...bands.reverse(), ...guessed];
}

/** The nodes of a small diagram, with their ids. @param {Sheet} sheet */
export function paintNodes(sheet) {
  const { pen, view, roads, theme } = sheet;
  const grain = roads.grain(view);
  if (grain < 30) return;
  const radius = Math.min(13, Math.max(7.5, grain / 8));
  for (const [node, id] of (roads.nodes ?? []).entries()) {
    badge(pen, sheet.junction(node), id.slice(0, 14), theme.background, theme.text, radius);
  }
}
