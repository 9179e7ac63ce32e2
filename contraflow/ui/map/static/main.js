// The map in the browser. `start` runs once for each network, and `show` for each scene that the server sends.

import { paintByCapacity, paintByClass, paintNodes } from "./base.js";
import { canvasLayer } from "./canvas.js";
import { addControl, element, remembered } from "./dom.js";
import { capacityLegend, planLegend } from "./legend.js";
import { paintStreetNames } from "./names.js";
import { Outbox } from "./outbox.js";
import { arrange, paintEdits, paintGlow, paintMarks, paintPlan } from "./plan.js";
import { Player } from "./player.js";
import { Pointer } from "./pointer.js";
import { fetchRoads } from "./roads.js";
import { followTheme } from "./theme.js";
import { addTooltip } from "./tooltip.js";

const FRAME = { paddingTopLeft: [35, 60], paddingBottomRight: [35, 60] };

export async function start(map, tiles, { roadsUrl, palettes }) {
  // Streamlit adds the style sheets without waiting for them, and the map's size depends on them.
  while (!getComputedStyle(document.body).getPropertyValue("--styled")) {
    await new Promise((resume) => setTimeout(resume, 10));
  }
  const message = element("div", { class: "loading" }, "Drawing the roads…");
  document.body.append(message);
  try {
    window.contraflow = new PlanMap(map, tiles, await fetchRoads(roadsUrl, map), palettes);
  } catch (error) {
    message.textContent = error.message;
    throw error;
  }
  message.remove();
  return window.contraflow;
}

class PlanMap {
  constructor(map, tiles, roads, palettes) {
    Object.assign(this, { map, tiles, roads, byCapacity: false });
    this.theme = followTheme(palettes, () => {
      this.repaint();
      this.outbox.send({ kind: "theme" });
    });
    this.outbox = new Outbox();
    this.pointer = new Pointer(map, roads, this.outbox);
    this.everything = roads.bounds(roads.tail.keys());
    map.invalidateSize();
    const whole = map.getBoundsZoom(this.everything);
    map.setMinZoom(Math.floor(whole) - 2).setMaxZoom(roads.geographic ? 19 : Math.ceil(whole) + 9);

    const layer = (name, zIndex, paint) => canvasLayer(map, name, zIndex, (...on) => this.scene && paint(...on));
    this.base = layer("roads", 300, (pen, view) => {
      (this.byCapacity ? paintByCapacity : paintByClass)(pen, view, roads, this.theme);
    });
    this.overlay = layer("plan", 450, (pen, view) => {
      if (this.scene.focus) paintGlow(pen, view, roads, this.scene.focus.arcs, this.theme);
      const lines = this.plan && !this.byCapacity ? paintPlan(pen, view, roads, this.plan, this.theme) : [];
      if (!this.theme.tiles) paintStreetNames(pen, view, roads, lines, this.theme);
    });
    this.signs = layer("signs", 470, (pen, view) => {
      paintEdits(pen, view, roads, this.scene.edits, this.theme);
      if (roads.nodes) paintNodes(pen, view, roads, this.theme);
      paintMarks(pen, view, roads, this.scene.marks, this.theme);
    });
    this.player = new Player(map, roads, this.theme);
    addTooltip(map, roads, this);
    this.addControls();
    map.on("moveend", () => this.scene && this.rememberView());
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      addEventListener(type, () => (this.awaitsPlan = false), { capture: true });
    }
  }

  addControls() {
    const { map, roads, tiles } = this;
    const button = (text, title, click) => element("button", { title, click }, text);
    const toggle = (text, title, on, change) => {
      const made = button(text, title, () => set(made.ariaPressed !== "true"));
      const set = (pressed) => change((made.ariaPressed = pressed));
      set(on);
      return made;
    };
    const capacity = toggle("Capacity", "Colour the roads by capacity", false, (on) => {
      this.byCapacity = on;
      this.player.rewind();
      this.repaint();
    });
    const background = tiles && toggle("Background", "Show a street map (needs internet)", remembered("localStorage", "tiles") === true, (on) => {
      this.theme.tiles = remembered("localStorage", "tiles", on) ?? on;
      if (on) tiles.addTo(map);
      else tiles.remove();
      this.repaint();
    });
    tiles?.on("tileerror", () => (background.textContent = "Background (unreachable)"));
    tiles?.on("tileload", () => (background.textContent = "Background"));
    const fitPlan = button("Fit plan", "Zoom to the areas and the plan", () => this.fit(this.planBounds()));
    const fitAll = button("All roads", "Zoom to the whole network", () => this.fit(this.everything));
    addControl(map, "topright", element("div", { class: "switches card" }, fitPlan, fitAll, capacity, background ?? ""));
    this.legend = addControl(map, "bottomleft", element("div", { class: "legend card" }));
    if (roads.geographic) L.control.scale({ imperial: false }).addTo(map);
    map.attributionControl.setPrefix(false).addAttribution(element("span", {}, roads.credit).outerHTML);
  }

  show(scene) {
    const before = this.scene;
    this.outbox.confirm(scene.received);
    // streamlit-folium would keep every earlier scene's layers.
    window.feature_group.splice(0, window.feature_group.length - 1);
    this.pointer.use(scene.tool);
    if (!before || JSON.stringify(before.plan) !== JSON.stringify(scene.plan)) {
      this.plan = scene.plan && arrange(this.roads, scene.plan);
      this.player.load(scene.plan);
    }
    this.scene = scene;
    if (scene.view !== before?.view) this.restoreView();
    else if (scene.focus && scene.focus.id !== before.focus?.id) {
      this.player.rewind();
      this.fit(scene.focus.bounds, true);
    }
    // A scenario that has just been opened is framed by its plan, unless the user has taken over.
    if (this.awaitsPlan && scene.final) {
      if (scene.plan && !this.roads.nodes) this.fit(this.planBounds());
      this.awaitsPlan = false;
    }
    if (scene.wants_bounds && !before?.wants_bounds) {
      const seen = this.map.getBounds();
      this.outbox.send({ kind: "bounds", box: [seen.getWest(), seen.getSouth(), seen.getEast(), seen.getNorth()] });
    }
    this.repaint([this.overlay, this.signs]);
    const frame = this.map.getContainer();
    frame.ariaLabel = scene.summary;
    frame.dataset.ready = frame.style.visibility = "";
  }

  /** Whether the server has dealt with every click. */
  settled() {
    return !this.outbox.waiting.length;
  }

  repaint(layers = [this.base, this.overlay, this.signs, this.player.layer]) {
    if (!this.scene) return;
    const rows = this.byCapacity ? capacityLegend(this.roads, this.theme) : planLegend(this.scene, this.theme);
    this.legend.replaceChildren(...rows);
    for (const layer of layers) layer.repaint();
  }

  planBounds() {
    const { places, plan } = this.scene;
    if (!places || !plan) return this.everything;
    return this.roads.bounds([...plan.arcs, ...plan.saved]).extend(places);
  }

  fit(bounds, close = false) {
    // A short road is shown with its surroundings, not alone.
    const street = Math.log2((close ? 40 : 160) / this.roads.grain({ scale: 1 }));
    const maxZoom = this.roads.nodes ? this.map.getBoundsZoom(this.everything.pad(0.2)) : street;
    this.map.fitBounds(bounds, { ...FRAME, maxZoom, animate: false });
  }

  rememberView() {
    const view = { id: this.scene.view, centre: this.map.getCenter(), zoom: this.map.getZoom() };
    remembered("sessionStorage", "view", view);
  }

  restoreView() {
    const last = remembered("sessionStorage", "view");
    const { view, places } = this.scene;
    this.awaitsPlan = last?.id !== view;
    if (last?.id === view) this.map.setView(last.centre, last.zoom, { animate: false });
    else this.fit(places && !this.roads.nodes ? places : this.everything);
  }
}
