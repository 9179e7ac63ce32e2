// Where simulated traffic queues: the longer a queue lasts, the wider and stronger its road.

import { strokeArcs } from "./base.js";
import { lineKey } from "./legend.js";
import { callout } from "./marks.js";
import { spacer, stations } from "./shapes.js";
import { duration, timeBands } from "./words.js";

const INKS = {
  light: ["#f0b050", "#e8752c", "#c2331f", "#6e0b1e"],
  dark: ["#8c4a2c", "#d0602a", "#ff9d45", "#ffe2a0"],
};
const WIDTHS = [2.5, 4, 5.5, 7.5];
const MOST_LABELS = 5;

/** @typedef {[arc: number, lasts: number][]} Queues A queue that never clears lasts for -1. */

/** @param {Sheet} sheet @param {Queues} queues */
export function paintQueues(sheet, queues) {
  const { pen, roads, theme } = sheet;
  const clearing = queues.filter(([, lasts]) => lasts > 0);
  const times = clearing.map(([, lasts]) => lasts);
  const { labels, bandOf } = timeBands(roads, times, WIDTHS.length);
  if (clearing.length) sheet.keys.push(["Queue lasts up to"]);
  for (const [band, label] of clearing.length ? labels.entries() : []) {
    const arcs = clearing.filter(([, lasts]) => bandOf(lasts) === band).map(([arc]) => arc);
    const step = labels.length > 1 ? Math.round((band * (WIDTHS.length - 1)) / (labels.length - 1)) : 1;
    strokeArcs(sheet, arcs, INKS[theme.name][step], WIDTHS[step]);
    if (arcs.length) sheet.keys.push(lineKey(label, INKS[theme.name][step], WIDTHS[step]));
  }
  const stuck = queues.filter(([, lasts]) => lasts < 0).map(([arc]) => arc);
  if (!stuck.length) return;
  strokeArcs(sheet, stuck, theme.background, 10);
  pen.setLineDash([0.1, 8]);
  strokeArcs(sheet, stuck, theme.text, 7);
  pen.setLineDash([]);
  sheet.keys.push(lineKey("Never clears", theme.text, 7, [5, 3]));
}

/** @param {Sheet} sheet @param {Queues} queues */
export function labelQueues(sheet, queues) {
  const { view, roads } = sheet;
  const length = (/** @type {number} */ lasts) => (lasts < 0 ? Number.MAX_VALUE : lasts);
  const isFree = spacer(90);
  let written = 0;
  for (const [arc, lasts] of [...queues].sort((a, b) => length(b[1]) - length(a[1]))) {
    if (written >= MOST_LABELS) return;
    const point = stations(roads.line([arc], view), Infinity)[0]?.point;
    if (!point || !view.shows(point) || !isFree(point)) continue;
    written += Number(callout(sheet, point, [lasts < 0 ? "Never clears" : duration(roads, lasts)]));
  }
}
