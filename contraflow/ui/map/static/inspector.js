// The tooltip under the pointer, and the card that a click leaves open on a road.

import { Sheet } from "./canvas.js";
import { element } from "./dom.js";
import { xy } from "./places.js";
import { stroke } from "./shapes.js";

const HOVER_REACH = 9;
const CLICK_REACH = 16;

export class Inspector {
  hovered = -1;
  /** @type {{road: number, latlng: L.LatLng} | null} */ picked = null;
  /** @type {Tool} */ tool = {};

  /**
   * @param {Roads} roads @param {Theme} theme @param {Outbox} outbox
   * @param {{road: (road: number) => Node[], note: (latlng: L.LatLng) => Note | undefined}} about
   */
  constructor(roads, theme, outbox, about) {
    this.roads = roads;
    this.outbox = outbox;
    this.about = about;
    this.tip = element("div", { class: "tip card", role: "tooltip", hidden: "" });
    this.card = element("div", {
      class: "tip road card",
      role: "region",
      "aria-label": "Road",
      "aria-live": "polite",
      hidden: "",
    });
    document.body.append(this.tip, this.card);
    this.sheet = new Sheet(roads, theme, "hover", 455, ({ pen, view }) => {
      for (const road of [this.hovered, this.picked?.road ?? -1]) {
        if (road >= 0) stroke(pen, roads.line([road], view), `${theme.text}55`, 12);
      }
    });
    roads.map.on("mouseout movestart click", () => this.hover(-1));
    roads.map.on("mousemove", (event) => this.follow(event));
    roads.map.on("move", () => this.placeCard());
  }

  /** An open card follows the new scene, unless another tool has been chosen. @param {Tool} tool */
  use(tool) {
    this.tool = tool;
    if (!tool.inspects) this.picked = null;
    this.fillCard();
  }

  /** @param {L.LatLng | null} latlng */
  pick(latlng) {
    const road = latlng ? this.roads.nearest(latlng, CLICK_REACH) : -1;
    this.picked = latlng && road >= 0 ? { road, latlng } : null;
    this.fillCard();
  }

  fillCard() {
    const { picked, card } = this;
    if (card.hidden && !picked) return;
    card.hidden = !picked;
    this.sheet.repaint();
    if (!picked) return;
    const act = (/** @type {string} */ action) => () =>
      this.outbox.send({ kind: "road", action, point: xy(picked.latlng) });
    const actions = (this.tool.actions ?? []).map(([action, label]) =>
      element("button", { click: act(action) }, label),
    );
    const dismiss = element("button", { class: "dismiss", "aria-label": "Dismiss", click: () => this.pick(null) }, "✕");
    card.replaceChildren(dismiss, ...this.about.road(picked.road), element("div", { class: "actions" }, ...actions));
    this.placeCard();
  }

  placeCard() {
    if (this.picked) this.place(this.card, this.roads.map.latLngToContainerPoint(this.picked.latlng));
  }

  /** @param {L.LeafletMouseEvent} event */
  follow({ latlng, containerPoint, originalEvent: { buttons, target } }) {
    const isCovered = target instanceof Element && target.closest(".leaflet-control, .pin, .handle");
    if (buttons || this.tool.draws || isCovered) return this.hover(-1);
    // A tool that works on roads must show which road it would take.
    const note = this.tool.role === "closed" ? undefined : this.about.note(latlng);
    const road = note ? -1 : this.roads.nearest(latlng, HOVER_REACH);
    this.hover(road);
    if (note) {
      const [title, ...rest] = note.lines();
      this.tip.replaceChildren(element("b", {}, title), ...rest.map((line) => element("div", {}, line)));
      this.tip.hidden = false;
    }
    this.place(this.tip, containerPoint);
  }

  /** @param {number} road */
  hover(road) {
    this.tip.hidden = road < 0 || Boolean(this.picked);
    if (!this.tip.hidden) this.tip.replaceChildren(...this.about.road(road));
    if (road === this.hovered) return;
    this.hovered = road;
    this.sheet.repaint();
  }

  /** @param {HTMLElement} box @param {L.Point} point */
  place(box, { x, y }) {
    const size = this.roads.map.getSize();
    /** @param {number} at @param {number} length @param {number} room */
    const beside = (at, length, room) =>
      Math.max(4, Math.min(at + length + 20 > room ? at - length - 14 : at + 14, room - length - 4));
    box.style.left = `${beside(x, box.offsetWidth, size.x)}px`;
    box.style.top = `${beside(y, box.offsetHeight, size.y)}px`;
  }
}
