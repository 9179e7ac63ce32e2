// The buttons and the "Show" menu in the map's corner.

import { addControl, element, remembered } from "./dom.js";
import { LAYERS } from "./layers.js";

export class Switches {
  /** @type {LayerName} The last choice of the user or the page. It is kept while a search leaves it empty. */
  wanted = "plan";
  /** @type {LayerName[]} */ offered = [];
  /** @type {LayerName | null} */ suggested = null;

  /**
   * @param {import("./framing.js").Framing} framing @param {Tiles | null} tiles @param {Theme} theme
   * @param {() => void} changed
   */
  constructor(framing, tiles, theme, changed) {
    const { map, roads } = framing;
    this.menu = element("select", { "aria-label": "Show", title: "What the map shows" });
    this.menu.addEventListener("change", () => {
      this.wanted = /** @type {LayerName} */ (this.menu.value);
      changed();
    });
    const fitPlan = element(
      "button",
      { title: "Zoom to the areas and the plan", click: () => framing.fitPlan() },
      "Fit plan",
    );
    const fitAll = element(
      "button",
      { title: "Zoom to the whole network", click: () => framing.fit(framing.everything) },
      "All roads",
    );
    const background = tiles ? backgroundSwitch(map, tiles, theme, changed) : "";
    addControl(map, "topright", element("div", { class: "switches card" }, fitPlan, fitAll, background, this.menu));
    if (roads.geographic) L.control.scale({ imperial: false }).addTo(map);
    map.attributionControl.setPrefix(false).addAttribution(element("span", {}, roads.credit).outerHTML);
  }

  get layer() {
    return this.offered.includes(this.wanted) ? this.wanted : "plan";
  }

  /** @param {Scene} scene */
  offer(scene) {
    if (scene.layer !== this.suggested) this.wanted = this.suggested = scene.layer;
    const offered = /** @type {LayerName[]} */ (Object.keys(LAYERS)).filter((name) => LAYERS[name].has(scene));
    if (`${offered}` !== `${this.offered}`) {
      this.menu.replaceChildren(...offered.map((value) => element("option", { value }, LAYERS[value].title)));
    }
    this.offered = offered;
    this.menu.value = this.layer;
  }
}

/** @param {L.Map} map @param {Tiles} source @param {Theme} theme @param {() => void} changed */
function backgroundSwitch(map, { url, credit }, theme, changed) {
  // Tile servers refuse requests without a Referer, which a proxy's own policy may strip.
  const referrerPolicy = "strict-origin-when-cross-origin";
  const tiles = L.tileLayer(url, { attribution: credit, maxZoom: 19, referrerPolicy });
  const button = element("button", { title: "Show a street map (needs internet)" }, "Background");
  const set = (/** @type {boolean} */ on) => {
    theme.tiles = on;
    button.ariaPressed = `${on}`;
    remembered("localStorage", "tiles", on);
    if (on) tiles.addTo(map);
    else tiles.remove();
  };
  button.addEventListener("click", () => {
    set(!theme.tiles);
    changed();
  });
  tiles.on("tileerror", () => button.replaceChildren("Background (unreachable)"));
  tiles.on("tileload", () => button.replaceChildren("Background"));
  set(remembered("localStorage", "tiles") === true);
  return button;
}
