// The what-ifs: closed roads, roads that may not be reversed, and corrected lanes.

import { strokeArcs } from "./base.js";
import { SAMPLE_LINE, SAMPLE_MIDDLE } from "./legend.js";
import { arrowhead, badge, shifted, spacer, stations, stroke } from "./shapes.js";

/** @param {Sheet} sheet @param {Scene["edits"]} edits */
export function paintEdits(sheet, { closed, in_closed_areas, fixed, lanes }) {
  const { pen, view, roads, theme, keys } = sheet;
  const isFree = spacer(26);
  /** @param {Line[]} lines @param {(index: number) => string} text */
  const sign = (lines, text) => {
    for (const [index, line] of lines.entries()) {
      const point = stations(line, Infinity)[0]?.point ?? line[0];
      if (!view.shows(point, -200) || !isFree(point)) continue;
      badge(pen, point, text(index), theme.closed, theme.background);
      sheet.cover(point, 10);
    }
  };
  /** @param {number[]} arcs @param {string} label @param {(index: number) => string} text @param {number[]} dash */
  const mark = (arcs, label, text, dash) => {
    const lines = arcs.map((arc) => roads.line([arc], view));
    for (const line of lines) {
      stroke(pen, line, theme.background, 4);
      stroke(pen, line, theme.closed, 2.5, dash);
    }
    sign(lines, text);
    if (arcs.length)
      keys.push([label, (pen) => badge(pen, SAMPLE_MIDDLE.point, text(0), theme.closed, theme.background, 8)]);
  };

  pen.lineCap = "butt";
  const isClosed = new Set([...closed, ...in_closed_areas]);
  const isHalf = (/** @type {number} */ arc) => roads.twin[arc] >= 0 && !isClosed.has(roads.twin[arc]);
  // The stripes of two directions would fill each other's gaps.
  const once = (/** @type {number} */ arc) => roads.twin[arc] < arc && !isHalf(arc);
  pen.setLineDash([2, 2]);
  strokeArcs(sheet, in_closed_areas.filter(once), theme.closed, 2);
  pen.setLineDash([]);
  const whole = closed.filter(once).map((arc) => roads.line([arc], view));
  const halves = closed.filter(isHalf).map((arc) => shifted(roads.line([arc], view), 3));
  for (const line of [...whole, ...halves]) barrier(pen, line, theme);
  for (const line of halves) {
    const [middle] = stations(line, Infinity);
    if (!middle) continue;
    const ahead = middle.point.add([15 * Math.cos(middle.angle), 15 * Math.sin(middle.angle)]);
    arrowhead(pen, { ...middle, point: ahead }, 7, theme.closed, theme.background);
  }
  sign([...whole, ...halves], () => "✕");
  const sample = (/** @type {boolean} */ oneWay) => (/** @type {Pen} */ pen) => {
    pen.lineCap = "butt";
    barrier(pen, SAMPLE_LINE, theme);
    if (oneWay) arrowhead(pen, { point: L.point(23, 9), angle: 0 }, 7, theme.closed, theme.background);
    badge(pen, L.point(oneWay ? 10 : 15, 9), "✕", theme.closed, theme.background, 7.5);
  };
  if (whole.length || in_closed_areas.length) keys.push(["Closed", sample(false)]);
  if (halves.length) keys.push(["Closed this way only", sample(true)]);
  mark(fixed, "May not be reversed", () => "=", []);
  const corrected = lanes.map(([arc]) => arc);
  mark(corrected, "Lanes corrected", (index) => `${lanes[index][1]}`, [8, 2]);
  pen.lineCap = "round";
}

/** @param {Pen} pen @param {Line} line @param {Theme} theme */
function barrier(pen, line, theme) {
  stroke(pen, line, theme.closed, 6.5);
  stroke(pen, line, theme.background, 3.5, [3.5, 3.5]);
}
