// Numbered junctions, picked-out roads, and labels that keep out of each other's way.

import { SAMPLE_MIDDLE } from "./legend.js";
import { badge, disc, spacer, stations, stroke } from "./shapes.js";

const LONGEST_LABEL = 34;
const MANY_MARKS = 40;
const LEADERS = [16, 34, 60];
const BEARINGS = [-45, 135, -135, 45, -90, 90, 0, 180].map((degrees) => (degrees * Math.PI) / 180);

/** Posts are round and crossings square. The selected mark comes first and is larger. @param {Sheet} sheet @param {Mark[]} marks */
export function paintMarks(sheet, marks) {
  const { pen, view, theme } = sheet;
  /** @param {Pen} pen @param {Mark["kind"]} kind @param {L.Point} point @param {string} label @param {number} radius */
  const paint = (pen, kind, point, label, radius) => {
    if (kind === "crossing") badge(pen, point, label, theme.saved_path, theme.casing, radius, 1.5);
    else badge(pen, point, label, theme.background, theme.text, radius);
  };
  const rank = (/** @type {Mark} */ mark) => (mark.selected ? 0 : mark.kind === "post" ? 1 : 2);
  // A hundred numbers would hide the roads that they stand on.
  const longest = Math.max(...marks.map(({ label }) => label.length));
  const isFree = spacer((marks.length > MANY_MARKS ? 26 : 10) + 8 * longest);
  const spots = [...marks]
    .sort((a, b) => rank(a) - rank(b))
    .map((mark) => ({ ...mark, point: sheet.junction(mark.node) }))
    .filter(({ point }) => view.shows(point, -200))
    .map((mark) => ({ ...mark, fits: isFree(mark.point) }));
  // Where there is no room for a number, a dot goes underneath the others.
  for (const { kind, point } of spots.filter(({ fits }) => !fits)) paint(pen, kind, point, "", 3.5);
  for (const { kind, point, label, selected } of spots.filter(({ fits }) => fits)) {
    if (selected) badge(pen, point, label, theme.text, theme.background, 13);
    else paint(pen, kind, point, label, 8.5);
    sheet.cover(point, 12);
  }
  for (const { kind, point, label, note } of spots) {
    sheet.notes.push({ point, reach: 10, lines: () => [`${kind === "post" ? "Post" : "Crossing"} ${label}`, note] });
  }
  for (const [kind, words] of /** @type {const} */ ([
    ["post", "Post"],
    ["crossing", "Crossing of the responders' route"],
  ])) {
    const first = marks.find((mark) => mark.kind === kind);
    if (first) sheet.keys.push([words, (pen) => paint(pen, kind, SAMPLE_MIDDLE.point, first.label, 7.5)]);
  }
}

/** A heavy line along each stretch. @param {Sheet} sheet @param {Stretch[]} stretches @param {string} name @param {number} width */
export function paintStretches(sheet, stretches, name, width) {
  const { pen, theme } = sheet;
  const lines = stretches.flatMap((stretch) => linesOf(sheet, stretch));
  for (const line of lines) stroke(pen, line, theme.background, width + 3);
  for (const line of lines) stroke(pen, line, theme.text, width);
  const sample = [L.point(8, 9), L.point(22, 9)];
  if (lines.length) sheet.keys.push([name, (pen) => stroke(pen, sample, theme.text, Math.min(width, 11))]);
}

/** @param {Sheet} sheet @param {Stretch[]} stretches */
export function labelStretches(sheet, stretches) {
  for (const stretch of stretches.filter(({ label }) => label)) {
    const along = linesOf(sheet, stretch).flatMap((line) => stations(line, 20).map(({ point }) => point));
    const shown = along.filter((point) => sheet.view.shows(point));
    if (shown.length) callout(sheet, shown[shown.length >> 1], [stretch.label]);
  }
}

/** @param {Sheet} sheet @param {Stretch} stretch */
function linesOf({ roads, view }, { arcs }) {
  return roads.runs(arcs).map((run) => roads.line(run, view));
}

/**
 * Words in a box, at the nearest spot that hides nothing. Returns whether there was one.
 * @param {Sheet} sheet @param {L.Point} point @param {string[]} words The first line is bold.
 * @param {{leaders?: number[], edge?: string}} options A leader of 0 puts the box on the point itself.
 */
export function callout(sheet, point, words, { leaders = LEADERS, edge = sheet.theme.text } = {}) {
  const { pen, view, theme } = sheet;
  const lines = words.filter(Boolean).map(shortened);
  const font = (/** @type {number} */ index) => `${index ? 400 : 700} 12px system-ui, sans-serif`;
  const widths = lines.map((line, index) => Object.assign(pen, { font: font(index) }).measureText(line).width);
  const half = L.point(Math.max(...widths) / 2 + 6, 7 * lines.length + 2.5);
  const box = leaders
    .flatMap((leader) =>
      BEARINGS.map((angle) => {
        const way = L.point(Math.cos(angle), Math.sin(angle));
        const centre = leader
          ? point.add([way.x * leader + Math.round(way.x) * half.x, way.y * leader + Math.round(way.y) * half.y])
          : point;
        return L.bounds(centre.subtract(half), centre.add(half));
      }),
    )
    .find(
      (each) =>
        view.shows(each.getTopLeft(), 2) &&
        view.shows(each.getBottomRight(), 2) &&
        !sheet.covered.some((other) => other.overlaps(each)),
    );
  if (!box) return false;
  const [corner, centre] = [box.getTopLeft(), box.getCenter()];
  if (!box.contains(point)) {
    const within = (/** @type {"x" | "y"} */ axis) =>
      Math.min(Math.max(point[axis], corner[axis] + 2), corner[axis] + 2 * half[axis] - 2);
    stroke(pen, [point, L.point(within("x"), within("y"))], theme.text, 1.25);
    disc(pen, point, 2.5, theme.text);
  }
  pen.beginPath();
  pen.roundRect(corner.x, corner.y, 2 * half.x, 2 * half.y, 5);
  Object.assign(pen, { fillStyle: theme.background, strokeStyle: edge, lineWidth: 1.25 });
  pen.fill();
  pen.stroke();
  for (const [index, line] of lines.entries()) {
    Object.assign(pen, { font: font(index), fillStyle: theme.text }).fillText(
      line,
      centre.x,
      corner.y + 10 + 14 * index,
    );
  }
  sheet.covered.push(L.bounds(corner.subtract([2, 2]), box.getBottomRight().add([2, 2])));
  return true;
}

/** @param {string} words */
function shortened(words) {
  const letters = [...words];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : words;
}
