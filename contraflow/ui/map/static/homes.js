// Where people start, when each part is clear, and who has no way out.

import { cellsOf, centreOf, tilingRadius } from "./cells.js";
import { SAMPLE_MIDDLE } from "./legend.js";
import { callout } from "./marks.js";
import { corners, disc, fill, spacer, stroke } from "./shapes.js";
import { duration, roundUp, timeBands, vehicles } from "./words.js";

// From first to last. The last stand out most, in lightness as well as in hue.
const CLEAR_INKS = {
  light: ["#fbe7bd", "#f7b594", "#e57a88", "#ab468c", "#582070"],
  dark: ["#43306a", "#7a428f", "#bb5791", "#f08a84", "#ffdca3"],
};
const MOST_TIME_LABELS = 7;

/** @param {number[]} members @param {ArrayLike<number>} amounts */
const total = (members, amounts) => members.reduce((sum, index) => sum + amounts[index], 0);

/**
 * A disc for each cell, whose area is its vehicles.
 * @param {Sheet} sheet @param {{nodes: ArrayLike<number>, vehicles: ArrayLike<number>}} homes
 * @param {boolean} isSubject False keeps them small and pale, under a plan.
 * @param {ArrayLike<number>} [left] Those who are still at home, during Play.
 */
export function paintHomes(sheet, homes, isSubject, left) {
  const { pen, view, roads, theme } = sheet;
  const widest = roads.nodes
    ? 24
    : Math.min(isSubject ? 12 : 9, Math.max(isSubject ? 9 : 6.5, 0.5 * roads.grain(view)));
  const cells = cellsOf(sheet, homes.nodes, 1.1 * widest);
  const most = cells.reduce((largest, cell) => Math.max(largest, total(cell.members, homes.vehicles)), 0);
  // A diagram's own node hides the middle of the disc.
  const radiusOf = (/** @type {number} */ amount) =>
    Math.hypot(roads.nodes ? 13 : 0.8, widest * Math.sqrt(amount / most));
  const colour = `${theme.danger}${isSubject ? "b8" : left ? "a0" : "59"}`;
  for (const { middle, members } of cells) {
    const [point, amount] = [view.pixel(middle.x, middle.y), total(members, left ?? homes.vehicles)];
    if (amount <= 1e-4 * most || !view.shows(point, -200)) continue;
    disc(pen, point, radiusOf(amount), colour, isSubject ? theme.land : undefined);
    if (isSubject || roads.nodes) {
      sheet.notes.push({
        point,
        reach: radiusOf(amount) + 2,
        lines: () => [`${left ? "Still at home" : "Starting here"}: ${vehicles(amount)}`],
      });
    }
  }
  if (!cells.length) return;
  const sample = (/** @type {number} */ radius) => (/** @type {Pen} */ pen) =>
    disc(pen, SAMPLE_MIDDLE.point, radius, colour);
  if (!isSubject || roads.nodes) {
    sheet.keys.push([left ? "Still at home" : "Homes", sample(5)]);
    return;
  }
  // The legend has room for a disc of 9 pixels.
  const largest = roundUp((most * (8.9 / widest) ** 2) / 2.5);
  sheet.keys.push([left ? "Still at home" : "Where people start"]);
  for (const amount of [largest / 10, largest]) sheet.keys.push([vehicles(amount), sample(radiusOf(amount))]);
}

/** The cells that anybody leaves, each with the time at which its last vehicle does. @param {Sheet} sheet @param {Homes} homes @param {Plan} plan */
function clearCells(sheet, homes, plan) {
  return cellsOf(sheet, homes.nodes, tilingRadius(sheet))
    .map((cell) => ({
      point: centreOf(sheet, cell),
      amount: total(cell.members, homes.vehicles),
      time: cell.members.reduce((last, index) => Math.max(last, plan.clear[index]), 0),
    }))
    .filter(({ time }) => time > 0);
}

/** @param {Sheet} sheet @param {Homes} homes @param {Plan} plan @param {number} now During Play, cells go as they clear. */
export function paintClear(sheet, homes, plan, now) {
  const { pen, view, roads, theme } = sheet;
  const [radius, cells, ramp] = [tilingRadius(sheet), clearCells(sheet, homes, plan), CLEAR_INKS[theme.name]];
  const times = plan.clear.filter((time) => time > 0);
  const { labels, bandOf } = timeBands(roads, times, ramp.length);
  const inks = labels.map(
    (_, band) => ramp[labels.length > 1 ? Math.round((band * (ramp.length - 1)) / (labels.length - 1)) : 2],
  );
  const shown = cells.filter(({ point, time }) => time > now && view.shows(point, -200));
  for (const { point, amount, time } of shown) {
    fill(pen, [corners(point, radius - 0.5, 6)], `${inks[bandOf(time)]}d9`);
    sheet.notes.push({
      point,
      reach: radius,
      lines: () => [`Clear after ${duration(roads, time)}`, `Starting here: ${vehicles(amount)}`],
    });
  }
  sheet.keys.push(["Homes empty by"]);
  for (const [band, label] of labels.entries()) {
    if (!cells.some(({ time }) => bandOf(time) === band)) continue;
    sheet.keys.push([label, (pen) => fill(pen, [corners(L.point(20, 9), 8.5, 6)], inks[band])]);
  }
}

/** Writes the time on a few cells, last first, each the last in its surroundings. @param {Sheet} sheet @param {Homes} homes @param {Plan} plan */
export function labelClear(sheet, homes, plan) {
  const cells = clearCells(sheet, homes, plan).filter(({ point }) => sheet.view.shows(point, 10));
  const isFree = spacer(sheet.roads.nodes ? 30 : 110);
  let written = 0;
  for (const { point, time } of cells.sort((a, b) => b.time - a.time)) {
    if (written >= MOST_TIME_LABELS || !isFree(point)) continue;
    const leaders = written ? [0] : [0, 16, 34];
    // A diagram's node has its id in the middle.
    const spot = sheet.roads.nodes ? point.add([30, -26]) : point;
    written += Number(callout(sheet, spot, [duration(sheet.roads, time)], { leaders, edge: sheet.theme.muted }));
  }
}

/** @param {Sheet} sheet @param {Homes} homes */
export function paintStranded(sheet, homes) {
  const { view, theme } = sheet;
  if (!homes.stranded.length) return;
  const vehiclesAt = new Map(homes.nodes.map((node, index) => [node, homes.vehicles[index]]));
  const amounts = homes.stranded.map((node) => vehiclesAt.get(node) ?? 0);
  /** @param {Pen} pen @param {L.Point} point @param {number} radius */
  const warning = (pen, point, radius) => {
    const triangle = corners(point, radius, 3);
    stroke(pen, [...triangle, triangle[0]], theme.background, 3);
    fill(pen, [triangle], theme.text);
    Object.assign(pen, { font: `800 ${radius}px system-ui, sans-serif`, fillStyle: theme.background }).fillText(
      "!",
      point.x,
      point.y,
    );
  };
  for (const { middle, members } of cellsOf(sheet, homes.stranded, 17)) {
    const point = view.pixel(middle.x, middle.y).add([0, sheet.roads.nodes ? -22 : 0]);
    if (!view.shows(point, -200)) continue;
    warning(sheet.pen, point, 11);
    sheet.cover(point, 10);
    sheet.notes.push({ point, reach: 11, lines: () => [`No way out: ${vehicles(total(members, amounts))}`] });
  }
  const everyone = total([...amounts.keys()], amounts);
  sheet.keys.push([`No way out (${vehicles(everyone)})`, (pen) => warning(pen, L.point(15, 11.5), 10)]);
}
