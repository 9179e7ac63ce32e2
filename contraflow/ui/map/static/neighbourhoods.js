// Named neighbourhoods, each with its route. A number at both ends says what the colour says.

import { cellsOf, centreOf, rimOf, tilingRadius } from "./cells.js";
import { SAMPLE_LINE, SAMPLE_MIDDLE } from "./legend.js";
import { callout } from "./marks.js";
import { arrowhead, badge, corners, fill, shifted, spacer, stations, stroke } from "./shapes.js";

// After Paul Tol's schemes for colour-blind readers.
const INKS = {
  light: ["#332288", "#cc6677", "#117733", "#999933", "#0077bb", "#882255", "#2f9484", "#aa4499"],
  dark: ["#77aadd", "#ee8866", "#44bb99", "#eedd88", "#99ddff", "#ffaabb", "#bbcc33", "#c9a7f0"],
};
const ROUTE_WIDTH = 3;

/** @param {Theme} theme @param {number} index */
const inkOf = (theme, index) => INKS[theme.name][index % INKS[theme.name].length];

/** Per neighbourhood, the cells in which it has the most homes. @param {Sheet} sheet @param {Neighbourhood[]} all */
function territories(sheet, all) {
  const owners = all.flatMap(({ nodes }, index) => nodes.map(() => index));
  const nodes = all.flatMap((each) => each.nodes);
  const found = all.map(() => /** @type {import("./cells.js").Cell[]} */ ([]));
  for (const cell of cellsOf(sheet, nodes, tilingRadius(sheet))) {
    const votes = all.map(() => 0);
    for (const member of cell.members) votes[owners[member]]++;
    found[votes.indexOf(Math.max(...votes))].push(cell);
  }
  return found;
}

/** @param {Roads} roads @param {Neighbourhood} neighbourhood @param {Drawn | null} plan */
function stepsOf(roads, { arcs }, plan) {
  return roads.runs(arcs.map((arc) => ((plan?.useOf.get(arc)?.rate ?? 0) < 0 ? ~arc : arc)));
}

/** Returns the lines of the routes. @param {Sheet} sheet @param {Neighbourhood[]} all @param {Drawn | null} plan */
export function paintNeighbourhoods(sheet, all, plan) {
  const { pen, view, roads, theme } = sheet;
  const radius = tilingRadius(sheet);
  for (const [index, cells] of territories(sheet, all).entries()) {
    const hexagons = cells.map((cell) => corners(centreOf(sheet, cell), radius, 6));
    fill(pen, hexagons, `${inkOf(theme, index)}40`);
    for (const side of rimOf(sheet, cells, radius)) stroke(pen, side, inkOf(theme, index), 1);
    const lines = () => [all[index].name, all[index].note];
    sheet.notes.push(...cells.map((cell) => ({ point: centreOf(sheet, cell), reach: radius, lines })));
  }
  // Routes that share a road run side by side.
  /** @type {Set<number>[]} */
  const lanes = [];
  const routes = all.flatMap((each, index) => {
    let lane = lanes.findIndex((taken) => !each.arcs.some((arc) => taken.has(arc)));
    if (lane < 0) lane = lanes.push(new Set()) - 1;
    for (const arc of each.arcs) lanes[lane].add(arc);
    const aside = (lane % 2 ? 1 : -1) * Math.ceil(lane / 2) * (ROUTE_WIDTH + 0.75);
    return stepsOf(roads, each, plan).map((run) => ({
      ink: inkOf(theme, index),
      line: shifted(roads.line(run, view, 2), aside),
    }));
  });
  for (const { line } of routes) stroke(pen, line, theme.land, ROUTE_WIDTH + 2);
  for (const { line, ink } of routes) stroke(pen, line, ink, ROUTE_WIDTH);
  const isFree = spacer(30);
  for (const { line, ink } of routes) {
    for (const at of stations(line, 90))
      if (at.total > 25 && isFree(at.point)) arrowhead(pen, at, 6.5, ink, theme.land);
  }
  const ink = inkOf(theme, 0);
  const route = (/** @type {Pen} */ pen) => {
    stroke(pen, SAMPLE_LINE, ink, ROUTE_WIDTH);
    arrowhead(pen, SAMPLE_MIDDLE, 6.5, ink, theme.background);
  };
  sheet.keys.push(["Neighbourhood", (pen) => fill(pen, [corners(SAMPLE_MIDDLE.point, 8.5, 6)], `${ink}60`)]);
  if (routes.length) {
    sheet.keys.push(["Its route", route]);
    sheet.keys.push([
      "Where it ends",
      (pen) => badge(pen, SAMPLE_MIDDLE.point, all[0].label, ink, theme.background, 8.5),
    ]);
  }
  return routes.map(({ line }) => line);
}

/** @param {Sheet} sheet @param {Neighbourhood[]} all @param {Drawn | null} plan */
export function labelNeighbourhoods(sheet, all, plan) {
  const { pen, view, roads, theme } = sheet;
  const isFree = spacer(24);
  for (const [index, each] of all.entries()) {
    const steps = stepsOf(roads, each, plan).flat();
    const starts = new Set(steps.map((step) => roads.endsOf(step)[0]));
    const isNew = spacer(60);
    for (const node of steps.map((step) => roads.endsOf(step)[1]).filter((end) => !starts.has(end))) {
      let point = sheet.junction(node);
      if (!isNew(point)) continue;
      while (!isFree(point)) point = point.add([25, 0]);
      badge(pen, point, all[index].label, inkOf(theme, index), theme.background);
      sheet.cover(point, 10);
    }
  }
  for (const [index, cells] of territories(sheet, all).entries()) {
    const points = cells.map((cell) => centreOf(sheet, cell)).filter((point) => view.shows(point));
    if (!points.length) continue;
    const middle = points.reduce((sum, point) => sum.add(point)).divideBy(points.length);
    const [point] = points.sort((a, b) => a.distanceTo(middle) - b.distanceTo(middle));
    const words = [`${all[index].label} ${all[index].name}`, all[index].note];
    const options = { leaders: [0, 16, 34, 60, 95], edge: inkOf(theme, index) };
    if (!callout(sheet, point, words, options))
      badge(pen, point, all[index].label, inkOf(theme, index), theme.background);
  }
}
