// Names beside the most important streets in view, where they run straight and the plan leaves room.

import { stations } from "./shapes.js";

const MOST_CANDIDATES = 150;
const CELL = 7;
const OFFSETS = [-13, 13, -20, 20];

/** @typedef {{point: L.Point, angle: number, offset: number}} Spot */

/** @type {WeakMap<View, ReturnType<typeof streetsIn>>} */
const streetsByView = new WeakMap();

/** @param {Sheet} sheet @param {Line[]} planLines */
export function paintStreetNames(sheet, planLines) {
  const { pen, view, roads, theme } = sheet;
  const streets = streetsByView.get(view) ?? streetsIn(view, roads);
  streetsByView.set(view, streets);
  const cell = (/** @type {L.Point} */ { x, y }) => `${Math.round(x / CELL)} ${Math.round(y / CELL)}`;
  const taken = new Set(planLines.flatMap((line) => stations(line, CELL / 2).map(({ point }) => cell(point))));
  const covers = sheet.covered.map((box) =>
    L.bounds(box.getTopLeft().subtract([6, 6]), box.getBottomRight().add([6, 6])),
  );
  const isClear = (/** @type {L.Point} */ point) =>
    view.shows(point, 8) && !taken.has(cell(point)) && !covers.some((cover) => cover.contains(point));
  /** @type {{point: L.Point, half: number}[]} */
  const placed = [];
  Object.assign(pen, { font: "500 11px system-ui, sans-serif", lineWidth: 3 });
  Object.assign(pen, { strokeStyle: theme.land, fillStyle: theme.muted });

  for (const { name, points } of streets) {
    const half = pen.measureText(name).width / 2;
    const isApart = (/** @type {L.Point} */ point) =>
      placed.every((other) => other.point.distanceTo(point) > other.half + half + 18);
    const spot = spotsAlong(points, half, isApart).find((each) => footprint(each, half).every(isClear));
    if (!spot) continue;
    placed.push({ point: spot.point, half });
    pen.save();
    pen.translate(spot.point.x, spot.point.y);
    pen.rotate(spot.angle);
    pen.strokeText(name, 0, spot.offset);
    pen.fillText(name, 0, spot.offset);
    pen.restore();
  }
}

/** @param {View} view @param {Roads} roads @returns {{name: string, points: L.Point[]}[]} */
function streetsIn(view, roads) {
  const grain = roads.grain(view);
  const lowest = grain > 22 ? 4 : grain > 9 ? 3 : 2;
  const streets = new Map();
  for (const arc of roads.within(view.box)) {
    const name = roads.names[roads.name[arc]];
    if (!name || roads.level[arc] > lowest) continue;
    if (!streets.has(name)) streets.set(name, { name, level: roads.level[arc], points: [] });
    const points = stations(roads.line([arc], view), 12).map((station) => station.point);
    streets.get(name).points.push(...points.filter((point) => view.shows(point, 50)));
  }
  const ranked = [...streets.values()].sort((a, b) => a.level - b.level || b.points.length - a.points.length);
  return ranked.slice(0, MOST_CANDIDATES);
}

/** @param {L.Point[]} points @param {number} half @param {(point: L.Point) => boolean} isApart @returns {Spot[]} */
function spotsAlong(points, half, isApart) {
  return [0.5, 0.35, 0.65, 0.2, 0.8, 0.1, 0.9]
    .map((share) => points[Math.floor(share * points.length)])
    .filter((point) => point && isApart(point))
    .map((point) => straight(points, point, half))
    .flatMap((spot) => (spot ? OFFSETS.map((offset) => ({ ...spot, offset })) : []));
}

/** @param {Spot} spot @param {number} half */
function footprint({ point, angle, offset }, half) {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const points = [];
  for (let along = -half; along <= half; along += CELL / 2) {
    for (const across of [offset - 6, offset, offset + 6]) {
      points.push(point.add([along * cos - across * sin, along * sin + across * cos]));
    }
  }
  return points;
}

/**
 * The street's direction around `point`, if it runs straight there for the length of its name.
 * @param {L.Point[]} points @param {L.Point} point @param {number} half
 */
function straight(points, point, half) {
  const near = points.map((each) => each.subtract(point)).filter(({ x, y }) => Math.hypot(x, y) <= half + 6);
  const mean = (/** @type {(point: L.Point) => number} */ term) =>
    near.reduce((sum, each) => sum + term(each), 0) / near.length;
  const angle =
    Math.atan2(
      2 * mean(({ x, y }) => x * y),
      mean(({ x, y }) => x * x - y * y),
    ) / 2;
  const along = near.map(({ x, y }) => x * Math.cos(angle) + y * Math.sin(angle));
  const across = mean(({ x, y }) => Math.abs(y * Math.cos(angle) - x * Math.sin(angle)));
  const covered = Math.min(-Math.min(...along), Math.max(...along));
  return covered > 0.7 * half && across < 3.5 ? { point, angle } : null;
}
