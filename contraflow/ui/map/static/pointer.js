// Clicking and drawing on the map.

import { element } from "./dom.js";
import { xy } from "./places.js";

const CLOSING_REACH = 12;
const SNAP_REACH = 25;
const TOOLS_THAT_MOVE_A_PIN = ["danger", "safe", "depot", "incident"];

export class Pointer {
  /** @type {L.LatLng[]} */ corners = [];
  /** @type {Tool} */ tool = {};

  /**
   * @param {Roads} roads @param {Outbox} outbox
   * @param {import("./places.js").Places} places @param {import("./inspector.js").Inspector} inspector
   */
  constructor(roads, outbox, places, inspector) {
    this.map = roads.map;
    this.roads = roads;
    this.outbox = outbox;
    this.places = places;
    this.inspector = inspector;
    this.sketch = L.layerGroup().addTo(this.map);
    this.hint = element("span");
    this.finishButton = element("button", { click: () => this.finish() }, "Finish");
    this.cancelButton = element("button", { click: () => this.cancel() }, "Cancel");
    this.bar = element("div", { class: "hint card", role: "status" }, this.hint, this.finishButton, this.cancelButton);
    document.body.append(this.bar);

    this.map.on("click", (event) => this.click(event.originalEvent));
    this.map.on("mousemove", (event) => this.corners.length && this.redraw(event.latlng));
    document.addEventListener("keydown", (event) => this.key(event));
  }

  /** @param {Tool} tool */
  use(tool) {
    if (tool.name !== this.tool.name) this.corners = [];
    this.tool = tool;
    document.body.classList.toggle("inspecting", Boolean(tool.inspects));
    this.redraw();
  }

  /** @param {MouseEvent} event */
  click(event) {
    const latlng = this.map.mouseEventToLatLng(event);
    document.body.classList.remove("by-keyboard");
    // The second click of a double click would place a second thing on the same spot.
    if (event.detail > 1) return this.finish();
    if (!this.tool.draws) return this.place(latlng);
    const pixel = (/** @type {L.LatLng} */ corner) => this.map.latLngToContainerPoint(corner);
    if (this.corners.length > 2 && pixel(this.corners[0]).distanceTo(pixel(latlng)) < CLOSING_REACH) {
      return this.finish();
    }
    this.corners.push(latlng);
    this.redraw();
  }

  /** @param {KeyboardEvent} event */
  key(event) {
    if (event.key === "Escape") this.inspector.pick(null);
    if (event.target instanceof Element && event.target.matches("button, input, select, a")) return;
    if (event.key.startsWith("Arrow")) document.body.classList.add("by-keyboard");
    if (event.key === "Escape") this.cancel();
    if (event.key === "Backspace") this.corners.pop();
    // The arrow keys move the map, and Enter stands for a click on its centre.
    if (event.key === "Enter" && !this.tool.draws) this.place(this.map.getCenter());
    if (event.key === "Enter") this.finish();
    this.redraw();
  }

  /** @param {L.LatLng} latlng */
  place(latlng) {
    if (this.tool.inspects) return this.inspector.pick(latlng);
    const ripple = L.marker(latlng, { icon: L.divIcon({ className: "ripple", html: "<i></i>" }), interactive: false });
    ripple.addTo(this.map);
    setTimeout(() => ripple.remove(), 500);
    const role = TOOLS_THAT_MOVE_A_PIN.find((each) => each === this.tool.name);
    const junction = this.roads.junctionNear(latlng, SNAP_REACH);
    // While an earlier click is on its way, the tool shown is not the one that this click will use.
    if (role && junction && !this.outbox.waiting.length) this.places.move(role, junction);
    this.outbox.send({ kind: "click", point: xy(latlng) });
  }

  finish() {
    if (this.corners.length < 3) return;
    this.outbox.send({ kind: "outline", ring: this.corners.map(xy) });
    this.corners = [];
    this.redraw();
  }

  cancel() {
    this.corners = [];
    if (this.tool.leave) this.outbox.send({ kind: "cancel" });
    this.redraw();
  }

  /** @param {L.LatLng} [cursor] */
  redraw(cursor) {
    const { corners, tool } = this;
    this.hint.textContent = corners.length > 2 ? "Click the first corner to close the outline." : (tool.hint ?? "");
    this.bar.hidden = !(tool.hint || tool.leave);
    this.finishButton.hidden = corners.length < 3;
    this.cancelButton.hidden = !tool.leave;
    this.cancelButton.textContent = corners.length ? "Discard" : (tool.leave ?? "");
    this.sketch.clearLayers();
    if (!corners.length) return;
    const style = { className: `area sketch ${tool.role}`, interactive: false };
    L.polygon(cursor ? [...corners, cursor] : corners, style).addTo(this.sketch);
    corners.forEach((corner, index) => {
      L.circleMarker(corner, { ...style, className: `corner ${tool.role}`, radius: index ? 3 : 7 }).addTo(this.sketch);
    });
  }
}
