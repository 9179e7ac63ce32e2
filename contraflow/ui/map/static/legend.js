// The legend. Its rows come from whatever has painted, so it names only what is showing.

import { readyPen } from "./canvas.js";
import { addControl, element } from "./dom.js";
import { stroke } from "./shapes.js";

export const SAMPLE_LINE = [L.point(3, 9), L.point(27, 9)];
export const SAMPLE_MIDDLE = { point: L.point(15, 9), angle: 0 };

export class Legend {
  /** @param {L.Map} map */
  constructor(map) {
    this.box = addControl(map, "bottomleft", element("div", { class: "legend card" }));
    this.shown = "";
  }

  /** Returns whether it has changed. @param {Key[]} keys @param {Theme} theme */
  show(keys, theme) {
    const wanted = JSON.stringify([theme.name, keys]);
    if (wanted === this.shown) return false;
    this.box.replaceChildren(...keys.map(row));
    this.shown = wanted;
    return true;
  }
}

/** @param {Key} key */
function row([label, paint]) {
  if (!paint) return element("b", {}, label);
  const sample = element("canvas", { width: 60, height: 36 });
  const pen = /** @type {Pen} */ (sample.getContext("2d"));
  pen.scale(2, 2);
  readyPen(pen);
  paint(pen);
  return element("div", {}, sample, label);
}

/** @param {string} label @param {string} colour @param {number} width @param {number[]} dash @returns {Key} */
export function lineKey(label, colour, width, dash = []) {
  const paint = (/** @type {Pen} */ pen) => {
    pen.lineCap = "butt";
    stroke(pen, SAMPLE_LINE, colour, width, dash);
  };
  return [label, paint];
}
