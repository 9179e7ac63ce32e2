// The outlines, circles and pins, as Leaflet layers that can be dragged.

import { element } from "./dom.js";
import { fill } from "./shapes.js";
import { figure } from "./words.js";

const MOST_SHELTER_LABELS = 12;
const SIDES = ["above", "below", "right", "left"];
const FIRST_PICK = ["incident", "depot", "shelter", "safe", "danger", "closed"];

/** @typedef {{pin: Pin, marker: L.Marker, label: HTMLElement, circle?: L.Circle, handle?: L.Marker}} Placed */

/** @param {L.LatLng} latlng */
export const xy = (latlng) => [latlng.lng, latlng.lat];

export class Places {
  /** @type {Placed[]} */ placed = [];
  /** What is drawn, as JSON. */ shown = "";
  /** Whether a pin stands where the user put it, and not yet where the server did. */ isAhead = false;
  isDragging = false;
  isCrowded = false;

  /** @param {L.Map} map @param {Outbox} outbox */
  constructor(map, outbox) {
    this.map = map;
    this.outbox = outbox;
    this.layers = L.layerGroup().addTo(this.map);
    this.map.on("moveend", () => this.arrangeLabels());
  }

  /** Returns whether it has drawn them anew. @param {Scene} scene */
  show({ outlines, pins, homes }) {
    document.body.classList.toggle("from-home", Boolean(homes));
    const wanted = JSON.stringify([outlines, pins]);
    // A better plan may arrive in the middle of a drag, or before the server has heard of it.
    if (this.isDragging || (this.isAhead ? this.outbox.waiting.length : wanted === this.shown)) return false;
    Object.assign(this, { shown: wanted, isAhead: false });
    this.layers.clearLayers();
    for (const { role, polygons } of outlines) {
      L.polygon(polygons, { className: `area ${role}`, interactive: false }).addTo(this.layers);
    }
    this.isCrowded = pins.filter(({ role }) => role === "shelter").length > MOST_SHELTER_LABELS;
    this.placed = pins.map((pin) => this.addPin(pin, this.isCrowded && pin.role === "shelter"));
    return true;
  }

  /** @param {Pin} pin @param {boolean} isQuiet @returns {Placed} */
  addPin(pin, isQuiet) {
    const { role, index, draggable } = pin;
    const label = element("span", {}, element("b", {}, pin.label));
    const icon = L.divIcon({
      html: label,
      iconSize: [0, 0],
      className: `pin ${role} ${pin.style}${isQuiet ? " quiet" : ""}`,
    });
    // A click on a pin counts as a click on the map.
    const options = {
      icon,
      role,
      index,
      draggable,
      interactive: draggable || isQuiet,
      bubblingMouseEvents: true,
      keyboard: false,
    };
    const marker = L.marker(pin.at, { ...options, zIndexOffset: role === "incident" ? 1000 : 0 }).addTo(this.layers);
    const placed = { pin, marker, label, ...(pin.radius ? this.addCircle(pin, pin.radius) : {}) };
    marker.on("drag", () => {
      placed.handle?.remove();
      placed.circle?.setLatLng(marker.getLatLng());
    });
    this.report(marker, () => ({ kind: "move", role, index, point: xy(marker.getLatLng()) }));
    return placed;
  }

  /** @param {Pin} pin @param {number} radius */
  addCircle({ role, index, at }, radius) {
    const circle = L.circle(at, { radius, className: `area ${role}`, interactive: false }).addTo(this.layers);
    const step = 1e-3;
    const east = L.latLng(at[0], at[1] + (step * radius) / this.map.distance(at, [at[0], at[1] + step]));
    const icon = L.divIcon({ html: "", iconSize: [0, 0], className: `handle ${role}` });
    const handle = L.marker(east, { icon, title: "Drag to resize", draggable: true, keyboard: false }).addTo(
      this.layers,
    );
    handle.on("drag", () => circle.setRadius(this.map.distance(at, handle.getLatLng())));
    this.report(handle, () => ({ kind: "resize", role, index, radius: circle.getRadius() }));
    return { circle, handle };
  }

  /** @param {L.Marker} marker @param {() => {kind: string}} event */
  report(marker, event) {
    marker.on("dragstart", () => Object.assign(this, { isDragging: true, isAhead: true }));
    marker.on("dragend", () => {
      this.isDragging = false;
      this.outbox.send(event());
    });
  }

  /** Moves a role's pin and its circle at once. The server's answer replaces them either way. @param {string} role @param {L.LatLng} latlng */
  move(role, latlng) {
    for (const { pin, marker, circle, handle } of this.placed.filter((each) => each.pin.role === role)) {
      this.isAhead = true;
      handle?.remove();
      for (const layer of [marker, circle]) {
        if (pin.index) layer?.remove();
        else layer?.setLatLng(latlng);
      }
    }
  }

  /** Shelters that are too many to label need a row in the legend. @param {Theme} theme @returns {Key[]} */
  keys(theme) {
    const roof = [L.point(15, 1), L.point(23, 9), L.point(7, 9)];
    const walls = [L.point(9, 9), L.point(21, 9), L.point(21, 17), L.point(9, 17)];
    const house = (/** @type {Pen} */ pen) => {
      fill(pen, [roof], `${theme.safe}73`);
      fill(pen, [walls], theme.safe);
    };
    return this.isCrowded ? [["Shelter (solid: how full)", house]] : [];
  }

  /** Shows how full each shelter is. @param {number[] | undefined} vehicles */
  fill(vehicles) {
    for (const { pin, label, marker } of this.placed) {
      if (pin.places === undefined) continue;
      const [taken, places] = [vehicles?.[pin.index], figure(pin.places)];
      const isFull = taken !== undefined && taken >= pin.places * (1 - 1e-4);
      const words =
        taken === undefined
          ? `${places} places`
          : isFull
            ? `Full (${places})`
            : `${figure(Math.round(taken))} of ${places}`;
      const share = pin.places ? Math.min(1, (taken ?? 0) / pin.places) : 1;
      marker.getElement()?.style.setProperty("--share", `${share}`);
      label.replaceChildren(element("b", {}, pin.label), element("small", {}, words));
    }
  }

  /** Puts each label on the first side of its pin where it is in view and hides nothing. Returns whether any moved. */
  arrangeLabels() {
    const sides = () => this.placed.map(({ label }) => label.dataset.side).join();
    const before = sides();
    const boxOf = (/** @type {Element} */ part, rim = 0) => {
      const { left, top, right, bottom } = part.getBoundingClientRect();
      return L.bounds([left - rim, top - rim], [right + rim, bottom + rim]);
    };
    const taken = [...document.querySelectorAll(".pin:not(.tag), .handle")].map((dot) => boxOf(dot, 7));
    taken.push(...[...document.querySelectorAll(".leaflet-control, .hint")].map((control) => boxOf(control)));
    const frame = boxOf(this.map.getContainer());
    const rank = (/** @type {Placed} */ { pin }) => FIRST_PICK.indexOf(pin.role);
    for (const { pin, label, circle } of [...this.placed].sort((a, b) => rank(a) - rank(b))) {
      if (!label.offsetWidth) continue;
      if (circle && pin.style === "rim") {
        const top = this.map.latLngToLayerPoint(circle.getBounds().getNorthWest()).y;
        label.style.setProperty("--lift", `${Math.max(0, this.map.latLngToLayerPoint(pin.at).y - top - 21)}px`);
      }
      const first = pin.style.includes("below") ? "below" : pin.style === "tag" ? "over" : "above";
      const isClear = (/** @type {string} */ side) => {
        label.dataset.side = side;
        return frame.contains(boxOf(label)) && !taken.some((box) => box.overlaps(boxOf(label)));
      };
      label.dataset.side = [first, ...SIDES].find(isClear) ?? first;
      taken.push(boxOf(label));
    }
    return sides() !== before;
  }
}
