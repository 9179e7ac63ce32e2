// The plan and the what-ifs. Each stream of traffic is drawn on the side of the road whose lanes it uses.

import { arrowhead, badge, shifted, spacer, stations, stroke } from "./canvas.js";

const WIDEST = 7;
const THINNEST = 1.75;
const PATH_WIDTH = 4;

/** A scene's plan, sorted into lines of equal width. */
export function arrange(roads, plan) {
  const largest = plan.rates.reduce((most, rate) => Math.max(most, Math.abs(rate)), 0);
  const streams = (sign) => {
    const byWidth = new Map();
    plan.arcs.forEach((arc, index) => {
      const share = (sign * plan.rates[index]) / largest;
      if (share <= 0) return;
      const width = Math.max(sign < 0 ? 2.5 : THINNEST, Math.round(2 * WIDEST * share ** 0.75) / 2);
      if (!byWidth.has(width)) byWidth.set(width, []);
      byWidth.get(width).push(sign < 0 ? ~arc : arc);
    });
    const lines = [...byWidth].flatMap(([width, steps]) => roads.runs(steps).map((run) => ({ width, run })));
    return lines.sort((a, b) => b.width - a.width);
  };
  return {
    forward: streams(1),
    reversed: streams(-1),
    saved: plan.saved,
    savedSet: new Set(plan.saved),
    rateOf: new Map(plan.arcs.map((arc, index) => [arc, plan.rates[index]])),
  };
}

/** Returns the lines that it has painted. */
export function paintPlan(pen, view, roads, plan, theme) {
  const zoomed = Math.min(1.5, Math.max(0.85, (roads.grain(view) / 10) ** 0.25));
  const lay = (streams, side) =>
    streams.map(({ width, run }) => ({
      width: width * zoomed,
      line: shifted(roads.line(run, view), (side * width * zoomed) / 2),
    }));
  const forward = lay(plan.forward, 1);
  const reversed = lay(plan.reversed, -1);
  for (const { line, width } of [...forward, ...reversed]) stroke(pen, line, theme.land, width + 2);
  for (const { line, width } of forward) stroke(pen, line, theme.flow, width);
  for (const { line, width } of reversed) stroke(pen, line, theme.reversed, width);

  const isFree = spacer(40);
  const arrows = (line, spacing, shortest) =>
    stations(line, spacing).filter(({ point, total }) => total > shortest && view.shows(point, -200) && isFree(point));
  const width = PATH_WIDTH * zoomed;
  const path = plan.saved.length ? shifted(roads.line(plan.saved, view), width / 2 + 1.5) : [];
  const pathArrows = arrows(path, 85, 0);
  for (const { line, width } of reversed) {
    for (const at of arrows(line, 70, 9)) arrowhead(pen, at, 4.5 + 0.6 * width, theme.reversed, theme.land);
  }
  for (const { line, width } of forward) {
    for (const at of arrows(line, 150, 70)) arrowhead(pen, at, 3.5 + 0.5 * width, theme.flow, theme.land);
  }
  stroke(pen, path, theme.casing, width + 3);
  stroke(pen, path, theme.saved_path, width);
  for (const at of pathArrows) arrowhead(pen, at, width + 3.5, theme.saved_path, theme.casing);
  return [path, ...[...forward, ...reversed].map(({ line }) => line)];
}

export function paintGlow(pen, view, roads, arcs, theme) {
  const lines = roads.runs(arcs).map((run) => roads.line(run, view));
  for (const line of lines) stroke(pen, line, theme.text, 29);
  for (const line of lines) stroke(pen, line, theme.glow, 25);
}

export function paintEdits(pen, view, roads, { closed, fixed, lanes }, theme) {
  const isFree = spacer(26);
  const mark = (arcs, sign, dash) => {
    const lines = arcs.map((arc) => roads.line([arc], view));
    pen.lineCap = "butt";
    for (const line of lines) {
      stroke(pen, line, theme.background, 4);
      stroke(pen, line, theme.closed, 2.5, dash);
    }
    lines.forEach((line, index) => {
      const point = stations(line, Infinity)[0]?.point ?? line[0];
      if (view.shows(point, -200) && isFree(point)) badge(pen, point, sign(index), theme.closed, theme.background);
    });
  };
  mark(closed, () => "✕", [3, 3]);
  mark(fixed, () => "=", []);
  mark(lanes.map(([arc]) => arc), (index) => `${lanes[index][1]}`, [8, 2]);
}

/** Numbered spots, such as control points. The selected one comes first and is larger. */
export function paintMarks(pen, view, roads, marks, theme) {
  const isFree = spacer(27);
  for (const [x, y, label, selected] of [...marks].sort((a, b) => b[3] - a[3])) {
    const world = roads.map.project([y, x], 0);
    const point = view.pixel(world.x, world.y);
    if (!view.shows(point, -200)) continue;
    // Where there is no room for a number, a dot goes underneath the others.
    const fits = isFree(point);
    pen.globalCompositeOperation = fits ? "source-over" : "destination-over";
    if (!fits) badge(pen, point, "", theme.text, theme.background, 4);
    else if (selected) badge(pen, point, label, theme.text, theme.background, 13);
    else badge(pen, point, label, theme.background, theme.text);
  }
  pen.globalCompositeOperation = "source-over";
}
