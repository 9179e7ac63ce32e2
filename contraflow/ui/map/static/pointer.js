// Clicking, dragging and drawing on the map.

import { element } from "./dom.js";

const CLOSING_REACH = 12;
const SNAP_REACH = 25;

const xy = (latlng) => [latlng.lng, latlng.lat];

export class Pointer {
  constructor(map, roads, outbox) {
    Object.assign(this, { map, roads, outbox, corners: [], tool: {} });
    this.sketch = L.layerGroup().addTo(map);
    this.hint = element("span");
    this.finishButton = element("button", { click: () => this.finish() }, "Finish");
    this.cancelButton = element("button", { click: () => this.cancel() }, "Cancel");
    const bar = element("div", { class: "hint card", role: "status" }, this.hint, this.finishButton, this.cancelButton);
    document.body.append(bar);

    map.on("click", (event) => this.click(event.originalEvent));
    map.on("mousemove", (event) => this.corners.length && this.redraw(event.latlng));
    map.on("layeradd", ({ layer }) => this.watch(layer));
    map.eachLayer((layer) => this.watch(layer));
    document.addEventListener("keydown", (event) => this.key(event));
  }

  use(tool) {
    if (tool.name !== this.tool.name) this.corners = [];
    this.tool = tool;
    this.redraw();
  }

  click(event) {
    const latlng = this.map.mouseEventToLatLng(event);
    document.body.classList.remove("by-keyboard");
    // The second click of a double click would place a second thing on the same spot.
    if (event.detail > 1) return this.finish();
    if (!this.tool.draws) return this.place(latlng);
    const pixel = (corner) => this.map.latLngToContainerPoint(corner);
    if (this.corners.length > 2 && pixel(this.corners[0]).distanceTo(pixel(latlng)) < CLOSING_REACH) {
      return this.finish();
    }
    this.corners.push(latlng);
    this.redraw();
  }

  key(event) {
    if (event.target.matches("button, input, a")) return;
    if (event.key.startsWith("Arrow")) document.body.classList.add("by-keyboard");
    if (event.key === "Escape") this.cancel();
    if (event.key === "Backspace") this.corners.pop();
    // The arrow keys move the map, and Enter stands for a click on its centre.
    if (event.key === "Enter" && !this.tool.draws) this.place(this.map.getCenter());
    if (event.key === "Enter") this.finish();
    this.redraw();
  }

  place(latlng) {
    const ripple = L.marker(latlng, { icon: L.divIcon({ className: "ripple", html: "<i></i>" }), interactive: false });
    ripple.addTo(this.map);
    setTimeout(() => ripple.remove(), 500);
    // While an earlier click is on its way, the tool shown is not the one that this click will use.
    if (!this.outbox.waiting.length) this.movePin(this.roads.junctionNear(latlng, SNAP_REACH));
    this.outbox.send({ kind: "click", point: xy(latlng) });
  }

  /** Moves the pin and its circle at once. The server's next scene replaces them either way. */
  movePin(junction) {
    this.map.eachLayer((layer) => {
      const { role, index, handle } = layer.options;
      if (!junction || role !== this.tool.name) return;
      if (handle || index) layer.remove();
      else layer.setLatLng(junction);
    });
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

  redraw(cursor) {
    const { corners, tool } = this;
    this.hint.textContent = corners.length > 2 ? "Click the first corner to close the outline." : tool.hint;
    this.finishButton.hidden = corners.length < 3;
    this.cancelButton.hidden = !tool.leave;
    this.cancelButton.textContent = corners.length ? "Discard" : tool.leave;
    this.sketch.clearLayers();
    if (!corners.length) return;
    const style = { className: `area sketch ${tool.role}`, interactive: false };
    L.polygon(cursor ? [...corners, cursor] : corners, style).addTo(this.sketch);
    corners.forEach((corner, index) => {
      L.circleMarker(corner, { ...style, className: `corner ${tool.role}`, radius: index ? 3 : 7 }).addTo(this.sketch);
    });
  }

  /** Pins and the handles on circles are folium markers that carry the `role` and `index` of their place. */
  watch(marker) {
    const { draggable, handle, role, index } = marker.options;
    if (!draggable) return;
    let circle;
    marker.on("dragstart", () => {
      this.map.eachLayer((layer) => {
        if (layer instanceof L.Circle && layer.options.role === role && layer.options.index === index) circle = layer;
      });
    });
    marker.on("drag", ({ latlng }) => {
      if (handle) circle.setRadius(this.map.distance(circle.getLatLng(), latlng));
      else circle?.setLatLng(latlng);
    });
    marker.on("dragend", () => {
      if (handle) this.outbox.send({ kind: "resize", role, index, radius: circle.getRadius() });
      else this.outbox.send({ kind: "move", role, index, point: xy(marker.getLatLng()) });
    });
  }
}
