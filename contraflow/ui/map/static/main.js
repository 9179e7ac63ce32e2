// The map in the browser. `start` runs once for each network, and `show` for each scene that the server sends.

import { paintByCapacity, paintByClass, paintNodes } from "./base.js";
import { Sheet } from "./canvas.js";
import { element } from "./dom.js";
import { paintEdits } from "./edits.js";
import { describeRoad } from "./facts.js";
import { Framing } from "./framing.js";
import { paintStranded } from "./homes.js";
import { Inspector } from "./inspector.js";
import { LAYERS } from "./layers.js";
import { Legend, lineKey } from "./legend.js";
import { paintStreetNames } from "./names.js";
import { Outbox } from "./outbox.js";
import { fetchPacked } from "./packed.js";
import { Places } from "./places.js";
import { arrange, paintGlow } from "./plan.js";
import { Player } from "./player.js";
import { Pointer } from "./pointer.js";
import { Roads } from "./roads.js";
import { Switches } from "./switches.js";
import { followTheme } from "./theme.js";

/** @typedef {import("./layers.js").State} State */

/**
 * @param {L.Map} map
 * @param {{roadsUrl: string, tiles: Tiles | null, palettes: Record<ThemeName, Palette>}} options
 */
export async function start(map, { roadsUrl, tiles, palettes }) {
  // Streamlit adds the style sheets without waiting for them, and the map's size depends on them.
  while (!["--styled", "--pins-styled"].every((name) => getComputedStyle(document.body).getPropertyValue(name))) {
    await new Promise((resume) => setTimeout(resume, 10));
  }
  const message = element("div", { class: "loading" }, "Drawing the roads…");
  document.body.append(message);
  const packed = await fetchPacked(roadsUrl);
  if (!packed) {
    message.textContent = "The roads could not be loaded. Reload the page.";
    throw new Error(message.textContent);
  }
  window.contraflow = new PlanMap(new Roads(packed, map), tiles, palettes);
  message.remove();
  return window.contraflow;
}

class PlanMap {
  /** @type {Scene | null} */ scene = null;
  /** @type {Drawn | null} */ plan = null;
  /** @type {Line[]} What street names keep clear of. */ lines = [];
  /** What the sheets were last painted from, as JSON. */ painted = "";
  wasPlaying = false;
  outbox = new Outbox();

  /** @param {Roads} roads @param {Tiles | null} tiles @param {Record<ThemeName, Palette>} palettes */
  constructor(roads, tiles, palettes) {
    const { outbox } = this;
    this.roads = roads;
    this.map = roads.map;
    this.theme = followTheme(palettes, () => {
      this.repaint();
      outbox.send({ kind: "theme" });
    });
    this.framing = new Framing(roads);
    this.places = new Places(this.map, outbox);
    this.legend = new Legend(this.map);
    this.switches = new Switches(this.framing, tiles, this.theme, () => this.repaint());
    this.player = new Player(roads, outbox, () => this.showMoment());
    this.sheets = this.addSheets();
    const { signs, plan, homes } = this.sheets;
    this.inspector = new Inspector(roads, this.theme, outbox, {
      road: (road) => (this.scene ? describeRoad(roads, road, this.scene, this.plan) : []),
      note: (latlng) => signs.noteAt(latlng) ?? plan.noteAt(latlng) ?? homes.noteAt(latlng),
    });
    this.pointer = new Pointer(roads, outbox, this.places, this.inspector);
    this.map.on("moveend", () => this.showLegend());
  }

  addSheets() {
    /** @param {string} name @param {number} zIndex @param {(sheet: Sheet, state: State) => void} paint */
    const add = (name, zIndex, paint) =>
      new Sheet(this.roads, this.theme, name, zIndex, (sheet) => {
        const { scene, plan } = this;
        const { film, time } = this.player;
        if (scene) paint(sheet, { scene, plan, film: time ? film : null, time });
      });
    const layer = () => LAYERS[this.switches.layer];
    return {
      roads: add("roads", 300, (sheet) => (layer() === LAYERS.capacity ? paintByCapacity : paintByClass)(sheet)),
      homes: add("homes", 420, (sheet, state) => layer().homes?.(sheet, state)),
      plan: add("plan", 450, (sheet, state) => {
        if (state.scene.focus) paintGlow(sheet, state.scene.focus);
        this.lines = layer().lines?.(sheet, state) ?? [];
      }),
      vehicles: add("vehicles", 460, (sheet, { film, time }) => film?.paint(sheet, time)),
      signs: add("signs", 470, (sheet, state) => {
        sheet.avoidOverlays();
        paintEdits(sheet, state.scene.edits);
        paintNodes(sheet);
        if (state.scene.homes) paintStranded(sheet, state.scene.homes);
        layer().labels?.(sheet, state);
        if (!this.theme.tiles) paintStreetNames(sheet, this.lines);
      }),
    };
  }

  /** @param {Scene} scene */
  show(scene) {
    const before = this.scene;
    const layer = this.switches.layer;
    this.outbox.confirm(scene.received);
    // streamlit-folium would keep every earlier scene's layers.
    window.feature_group.splice(0, window.feature_group.length - 1);
    if (before?.plan?.id !== scene.plan?.id) this.plan = scene.plan && arrange(this.roads, scene.plan);
    this.scene = scene;
    this.switches.offer(scene);
    this.pointer.use(scene.tool);
    this.inspector.use(scene.tool);
    this.player.load(scene);
    if (scene.focus && scene.focus.id !== before?.focus?.id) this.player.rewind();
    const isRebuilt = this.places.show(scene);
    this.fillShelters();
    this.framing.follow(scene);
    if (scene.wants_bounds && !before?.wants_bounds) {
      const seen = this.map.getBounds();
      this.outbox.send({ kind: "bounds", box: [seen.getWest(), seen.getSouth(), seen.getEast(), seen.getNorth()] });
    }
    const { roads, ...changing } = this.sheets;
    const wanted = JSON.stringify({ ...scene, received: null, final: null, film: null, plan: scene.plan?.id });
    if (!before || layer !== this.switches.layer) roads.repaint();
    if (isRebuilt || wanted !== this.painted) this.repaint(Object.values(changing));
    this.painted = wanted;
    const frame = this.map.getContainer();
    frame.ariaLabel = scene.summary;
    frame.dataset.ready = frame.style.visibility = "";
  }

  /** Whether the server has dealt with every click. */
  settled() {
    return !this.outbox.waiting.length;
  }

  /** One frame of Play. The plan and its signs change only as Play begins and ends. */
  showMoment() {
    const isPlaying = this.player.time > 0;
    if (!isPlaying && !this.wasPlaying) return;
    const { homes, vehicles, plan, signs } = this.sheets;
    this.fillShelters();
    this.repaint(isPlaying === this.wasPlaying ? [homes, vehicles] : [homes, vehicles, plan, signs]);
    this.wasPlaying = isPlaying;
  }

  fillShelters() {
    const { film, time } = this.player;
    this.places.fill(film && time ? film.countAt(time).sheltered : this.scene?.plan?.sheltered);
  }

  /** @param {Sheet[]} sheets */
  repaint(sheets = Object.values(this.sheets)) {
    document.body.dataset.layer = this.switches.layer;
    for (const sheet of sheets) sheet.repaint();
    const hasChanged = this.showLegend();
    if (!sheets.includes(this.sheets.signs) && !hasChanged) return;
    // Labels keep clear of the legend, whose size is known only now.
    const hasMoved = this.places.arrangeLabels();
    if (hasChanged || hasMoved) this.sheets.signs.repaint();
  }

  showLegend() {
    const beyond = this.scene?.outlines.find((outline) => outline.beyond)?.beyond;
    const keys = Object.values(this.sheets).flatMap((sheet) => sheet.keys);
    keys.push(...this.places.keys(this.theme));
    return this.legend.show(
      beyond ? [...keys, lineKey(`Safe beyond ${beyond}`, this.theme.safe, 2.5)] : keys,
      this.theme,
    );
  }
}
