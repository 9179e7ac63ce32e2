// Which part of the network the map shows.

import { remembered } from "./dom.js";

/** @type {L.FitBoundsOptions} */
const FRAME = { paddingTopLeft: [35, 60], paddingBottomRight: [35, 60] };

export class Framing {
  /** @type {Scene | null} */ scene = null;
  awaitsPlan = false;

  /** @param {Roads} roads */
  constructor(roads) {
    this.roads = roads;
    this.map = roads.map;
    this.everything = roads.bounds(roads.tail.keys());
    this.map.invalidateSize();
    const whole = this.map.getBoundsZoom(this.everything);
    this.map.setMinZoom(Math.floor(whole) - 2).setMaxZoom(roads.geographic ? 19 : Math.ceil(whole) + 9);
    this.map.on("moveend", () => this.remember());
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      addEventListener(type, () => Object.assign(this, { awaitsPlan: false }), { capture: true });
    }
  }

  /** @param {Scene} scene */
  follow(scene) {
    const before = this.scene;
    this.scene = scene;
    if (scene.view !== before?.view) this.restore(scene);
    else if (scene.focus && scene.focus.id !== before.focus?.id) this.fit(scene.focus.bounds, true);
    // A scenario that has just been opened is framed by its plan, unless the user has taken over.
    if (this.awaitsPlan && scene.final) {
      if (scene.plan && !this.roads.nodes) this.fitPlan(false);
      this.awaitsPlan = false;
    }
  }

  /** @param {boolean} whole If not, a long detour on usual lanes does not shrink the view of the rest. */
  fitPlan(whole = true) {
    const { places, plan } = this.scene ?? {};
    if (!(places && plan)) return this.fit(places ?? this.everything);
    const arcs = [...plan.arcs.filter((_, index) => whole || plan.rates[index] < 0), ...plan.saved];
    this.fit(arcs.length ? this.roads.bounds(arcs).extend(places) : places);
  }

  /** @param {L.LatLngBoundsExpression} bounds */
  fit(bounds, close = false) {
    // A short road is shown with its surroundings, not alone.
    const street = Math.log2((close ? 40 : 160) / this.roads.grain({ scale: 1 }));
    const maxZoom = this.roads.nodes ? this.map.getBoundsZoom(this.everything.pad(0.2)) : street;
    this.map.fitBounds(bounds, { ...FRAME, maxZoom, animate: false });
  }

  remember() {
    if (!this.scene) return;
    remembered("sessionStorage", "view", {
      id: this.scene.view,
      centre: this.map.getCenter(),
      zoom: this.map.getZoom(),
    });
  }

  /** @param {Scene} scene */
  restore({ view, places }) {
    const last = remembered("sessionStorage", "view");
    this.awaitsPlan = last?.id !== view;
    if (last?.id === view) this.map.setView(last.centre, last.zoom, { animate: false });
    else this.fit(places && !this.roads.nodes ? places : this.everything);
  }
}
