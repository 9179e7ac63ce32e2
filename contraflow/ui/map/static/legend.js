import { CAPACITY_INKS, CAPACITY_WIDTHS } from "./base.js";
import { arrowhead, badge, stroke } from "./canvas.js";
import { element, figure } from "./dom.js";

const LINE = [L.point(4, 9), L.point(32, 9)];
const MIDDLE = { point: L.point(19, 9), angle: 0 };

/** One row, whose sample is painted with the map's own strokes. */
function row(label, paint) {
  const sample = element("canvas", { width: 72, height: 36 });
  const pen = sample.getContext("2d");
  pen.scale(2, 2);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  paint(pen);
  return element("div", {}, sample, label);
}

export function planLegend({ edits, plan }, theme) {
  const sign = (text) => (pen) => badge(pen, MIDDLE.point, text, theme.closed, theme.background, 8);
  return [
    plan && row("Evacuees (wider: more)", (pen) => {
      stroke(pen, LINE, theme.flow, 2);
      stroke(pen, [MIDDLE.point, LINE[1]], theme.flow, 6);
    }),
    plan && row("Reversed, new direction", (pen) => {
      stroke(pen, LINE, theme.reversed, 4);
      arrowhead(pen, MIDDLE, 7, theme.reversed, theme.background);
    }),
    plan && row("Responders (saved path)", (pen) => {
      stroke(pen, LINE, theme.casing, 7);
      stroke(pen, LINE, theme.saved_path, 4);
      arrowhead(pen, MIDDLE, 7, theme.saved_path, theme.casing);
    }),
    edits.closed.length && row("Closed", sign("✕")),
    edits.fixed.length && row("May not be reversed", sign("=")),
    edits.lanes.length && row("Lanes corrected", sign(`${edits.lanes[0][1]}`)),
  ].filter(Boolean);
}

export function capacityLegend(roads, theme) {
  const edges = roads.bands.map(figure);
  const rows = [...edges, null].map((edge, band) => {
    const below = edges[band - 1];
    const label = edge ? (below ? `${below} to under ${edge}` : `under ${edge}`) : below ? `${below} or more` : "all alike";
    return row(label, (pen) => stroke(pen, LINE, CAPACITY_INKS[theme.name][band], 1.5 * CAPACITY_WIDTHS[band]));
  });
  const guessed = row("Dashed: lanes are a guess", (pen) => {
    pen.lineCap = "butt";
    stroke(pen, LINE, theme.muted, 3, [5, 3]);
  });
  const title = element("b", {}, roads.road_units ? "Vehicles per hour, one way" : "Capacity, one way");
  return [title, ...rows.reverse(), ...(roads.lanes_guessed.includes(1) ? [guessed] : [])];
}
