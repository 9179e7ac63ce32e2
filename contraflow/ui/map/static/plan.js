// The plan. Each stream of traffic is drawn on the side of the road whose lanes it uses.

import { strokeArcs } from "./base.js";
import { SAMPLE_LINE, SAMPLE_MIDDLE } from "./legend.js";
import { arrowhead, disc, shifted, spacer, stations, stroke } from "./shapes.js";

const WIDEST = 7;
const THINNEST = 1.5;
const THINNEST_REVERSED = 4;
const PATH_WIDTH = 4;
const MOST_HALOS = 30;

/** @typedef {{width: number, run: number[]}} Stream */

/** A scene's plan, sorted into lines of equal width. @param {Roads} roads @param {Plan} plan */
export function arrange(roads, plan) {
  const largest = plan.vehicles.reduce((most, each) => Math.max(most, each), 0) || 1;
  /** @type {Map<number, number[]>} Negative widths are reversed. */
  const byWidth = new Map();
  /** @type {number[]} The streets that only their own few residents use. */
  const trickles = [];
  plan.arcs.forEach((arc, index) => {
    const width = Math.round(2 * WIDEST * (plan.vehicles[index] / largest) ** 0.75) / 2;
    const isReversed = plan.rates[index] < 0;
    const step = isReversed ? ~arc : arc;
    const key = isReversed ? -Math.max(THINNEST_REVERSED, width) : Math.max(THINNEST, width);
    if (!isReversed && plan.clear.length && width < 1) trickles.push(arc);
    else if (byWidth.has(key)) byWidth.get(key)?.push(step);
    else byWidth.set(key, [step]);
  });
  const streams = (/** @type {number} */ sign) =>
    [...byWidth]
      .filter(([key]) => sign * key > 0)
      .flatMap(([key, steps]) => roads.runs(steps).map((run) => ({ width: sign * key, run })))
      .sort((a, b) => b.width - a.width);
  return {
    forward: streams(1),
    reversed: streams(-1),
    trickles,
    saved: plan.saved,
    savedSet: new Set(plan.saved),
    useOf: new Map(plan.arcs.map((arc, index) => [arc, { rate: plan.rates[index], vehicles: plan.vehicles[index] }])),
  };
}

/** Returns the lines that it has painted. @param {Sheet} sheet @param {Drawn} plan */
export function paintPlan(sheet, plan) {
  const { pen, view, roads, theme } = sheet;
  const zoomed = Math.min(1.5, Math.max(0.85, (roads.grain(view) / 10) ** 0.25));
  const lay = (/** @type {Stream[]} */ streams, /** @type {number} */ side) =>
    streams.map(({ width, run }) => ({
      width: width * zoomed,
      line: shifted(roads.line(run, view), (side * width * zoomed) / 2),
    }));
  const forward = lay(plan.forward, 1);
  const reversed = lay(plan.reversed, -1);
  // From far away they would only muddy the homes.
  if (roads.grain(view) > 5) strokeArcs(sheet, plan.trickles, `${theme.flow}99`, 0.9 * zoomed);
  // A plan with few posts reverses only short stretches, which would be lost among the rest.
  if (roads.geographic && reversed.length <= MOST_HALOS) {
    for (const { line, width } of reversed) stroke(pen, line, `${theme.reversed}45`, width + 14);
  }
  for (const { line, width } of [...forward, ...reversed]) stroke(pen, line, theme.land, width + 2);
  for (const { line, width } of forward) stroke(pen, line, theme.flow, width);
  for (const { line, width } of reversed) stroke(pen, line, theme.reversed, width);

  const isFree = spacer(40);
  /** @param {Line} line @param {number} spacing @param {number} shortest */
  const arrows = (line, spacing, shortest) =>
    stations(line, spacing).filter(({ point, total }) => total > shortest && view.shows(point, -200) && isFree(point));
  const width = PATH_WIDTH * zoomed;
  const path = plan.saved.length ? shifted(roads.line(plan.saved, view), width / 2 + 1.5) : [];
  const pathArrows = arrows(path, 85, 0);
  for (const { line, width } of reversed) {
    for (const at of arrows(line, 70, 9)) arrowhead(pen, at, 4.5 + 0.6 * width, theme.reversed, theme.land);
  }
  for (const { line, width } of forward) {
    // Wide streams are cut short by every street that joins them, and need their arrows most.
    const shortest = plan.trickles.length && width > 3 ? 35 : 70;
    for (const at of arrows(line, 150, shortest)) arrowhead(pen, at, 3.5 + 0.5 * width, theme.flow, theme.land);
  }
  stroke(pen, path, theme.casing, width + 3);
  stroke(pen, path, theme.saved_path, width);
  for (const at of pathArrows) arrowhead(pen, at, width + 3.5, theme.saved_path, theme.casing);
  addKeys(sheet, plan);
  return [path, ...[...forward, ...reversed].map(({ line }) => line)];
}

/** @param {Sheet} sheet @param {Drawn} plan */
function addKeys({ keys, theme }, plan) {
  const evacuees = (/** @type {Pen} */ pen) => {
    stroke(pen, SAMPLE_LINE, theme.flow, 2);
    stroke(pen, [SAMPLE_MIDDLE.point, SAMPLE_LINE[1]], theme.flow, 6);
  };
  const reversed = (/** @type {Pen} */ pen) => {
    stroke(pen, SAMPLE_LINE, theme.reversed, 4);
    arrowhead(pen, SAMPLE_MIDDLE, 7, theme.reversed, theme.background);
  };
  const responders = (/** @type {Pen} */ pen) => {
    stroke(pen, SAMPLE_LINE, theme.casing, 6);
    stroke(pen, SAMPLE_LINE, theme.saved_path, 3.5);
    arrowhead(pen, SAMPLE_MIDDLE, 7, theme.saved_path, theme.casing);
  };
  if (plan.forward.length) keys.push(["Evacuees (wider: more)", evacuees]);
  if (plan.reversed.length) keys.push(["Reversed, new direction", reversed]);
  if (plan.saved.length) keys.push(["Responders (saved path)", responders]);
}

/** The ways out in grey, under a layer that is about something else. @param {Sheet} sheet @param {Drawn} plan */
export function paintWaysOut(sheet, plan) {
  const { pen, view, roads, theme } = sheet;
  const colour = theme.name === "light" ? "#7fa9c6" : "#44718f";
  const lines = [...plan.forward, ...plan.reversed].map(({ width, run }) => {
    const line = roads.line(run, view);
    stroke(pen, line, colour, 0.8 * width);
    return line;
  });
  sheet.keys.push(["The plan's ways out", (pen) => stroke(pen, SAMPLE_LINE, colour, 4)]);
  return lines;
}

/** @param {Sheet} sheet @param {{arcs: number[], nodes: number[]}} focus */
export function paintGlow(sheet, { arcs, nodes }) {
  const { pen, view, roads, theme } = sheet;
  const lines = roads.runs(arcs).map((run) => roads.line(run, view));
  const points = nodes.map((node) => sheet.junction(node));
  const reach = nodes.length > 1 ? Math.min(60, Math.max(12, roads.grain(view))) : 18;
  const paint = (/** @type {string} */ colour, /** @type {number} */ rim) => {
    for (const line of lines) stroke(pen, line, colour, 25 + 2 * rim);
    for (const point of points) disc(pen, point, reach + rim, colour);
  };
  paint(theme.text, 2);
  // The streets inside a group of homes must still show.
  pen.globalCompositeOperation = "destination-out";
  paint(theme.text, 0);
  pen.globalCompositeOperation = "source-over";
  if (nodes.length < 2) paint(theme.glow, 0);
}
