// Gathers homes into hexagons of a size that suits the zoom, so that a thousand of them stay calm.

import { corners } from "./shapes.js";

/**
 * Positions are in world coordinates. `middle` is that of the homes, and `members` index the list of nodes.
 * @typedef {{column: number, row: number, centre: L.Point, middle: L.Point, members: number[]}} Cell
 */

/** @type {WeakMap<ArrayLike<number>, {size: number, cells: Cell[]}>} */
const kept = new WeakMap();
// From a cell to its neighbours, clockwise from the upper right.
const NEIGHBOURS = [
  [1, -1],
  [1, 0],
  [0, 1],
  [-1, 1],
  [-1, 0],
  [0, -1],
];

/** @param {Sheet} sheet @param {ArrayLike<number>} nodes @param {number} radius In pixels. */
export function cellsOf({ roads, view }, nodes, radius) {
  const size = radius / view.scale;
  const known = kept.get(nodes);
  if (known?.size === size) return known.cells;
  /** @type {Map<string, Cell>} */
  const found = new Map();
  for (let index = 0; index < nodes.length; index++) {
    const point = roads.junction(nodes[index]);
    const { column, row, centre } = hexagonAt(point, size);
    const cell = found.get(`${column} ${row}`) ?? { column, row, centre, middle: point, members: [] };
    cell.middle = cell.middle.add(point.subtract(cell.middle).divideBy(cell.members.push(index)));
    found.set(`${column} ${row}`, cell);
  }
  const cells = [...found.values()];
  kept.set(nodes, { size, cells });
  return cells;
}

/** @param {L.Point} point @param {number} size */
function hexagonAt(point, size) {
  const above = Math.floor(point.y / (1.5 * size));
  const [one, other] = [above, above + 1].map((row) => {
    const column = Math.round(point.x / (Math.sqrt(3) * size) - row / 2);
    return { column, row, centre: L.point(Math.sqrt(3) * size * (column + row / 2), 1.5 * size * row) };
  });
  return one.centre.distanceTo(point) <= other.centre.distanceTo(point) ? one : other;
}

/** A radius at which the cells of a town's junctions touch each other. @param {Sheet} sheet */
export function tilingRadius({ roads, view }) {
  return Math.max(9, Math.min(roads.nodes ? 30 : 60, 0.9 * roads.grain(view)));
}

/** On a small diagram, a hexagon sits on its node. @param {Sheet} sheet @param {Cell} cell */
export function centreOf({ roads, view }, cell) {
  const { x, y } = roads.nodes ? cell.middle : cell.centre;
  return view.pixel(x, y);
}

/** The sides that a group of cells turns to the outside. @param {Sheet} sheet @param {Cell[]} cells @param {number} radius */
export function rimOf(sheet, cells, radius) {
  const inside = new Set(cells.map(({ column, row }) => `${column} ${row}`));
  return cells.flatMap((cell) => {
    const points = corners(centreOf(sheet, cell), radius, 6);
    return NEIGHBOURS.flatMap(([right, down], side) =>
      inside.has(`${cell.column + right} ${cell.row + down}`) ? [] : [[points[side], points[(side + 1) % 6]]],
    );
  });
}
