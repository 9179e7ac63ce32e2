// For the type checker only. `Scene` is what `Scene.to_json` in scene.py writes.

type Pen = CanvasRenderingContext2D;
type Line = L.Point[];
type Sheet = import("./canvas.js").Sheet;
type View = import("./canvas.js").View;
type Roads = import("./roads.js").Roads;
type Outbox = import("./outbox.js").Outbox;
type Drawn = ReturnType<typeof import("./plan.js").arrange>;

type ThemeName = "light" | "dark";
type Palette = Record<
  "background" | "text" | "muted" | "flow" | "reversed" | "saved_path" | "casing" | "closed" | "danger" | "safe",
  string
>;
type Theme = Palette & Record<"land" | "glow" | "water" | "river", string> & { name: ThemeName; tiles: boolean };

/** A row of the legend: its words, and how to paint its sample. A heading has no sample. */
type Key = [string, ((pen: Pen) => void)?];
/** What the tooltip says within `reach` pixels of a point: a title, and further lines. */
type Note = { point: L.Point; reach: number; lines: () => string[] };

type Tiles = { url: string; credit: string };
type LayerName = "plan" | "people" | "clear" | "neighbourhoods" | "queues" | "capacity";
type Homes = { nodes: number[]; vehicles: number[]; stranded: number[] };
type Stretch = { arcs: number[]; label: string };
type Mark = { node: number; label: string; kind: "post" | "crossing"; note: string; selected: boolean };
type Neighbourhood = { name: string; label: string; nodes: number[]; arcs: number[]; note: string };
type Outline = { role: string; polygons: L.LatLngTuple[][][]; beyond?: string };

interface Tool {
  name?: string;
  role?: string;
  hint?: string;
  leave?: string;
  draws?: boolean;
  inspects?: boolean;
  actions?: [action: string, label: string][];
}

interface Pin {
  role: string;
  index: number;
  label: string;
  at: L.LatLngTuple;
  style: string;
  draggable: boolean;
  radius?: number;
  places?: number;
}

interface Plan {
  id: string;
  arcs: number[];
  rates: number[];
  vehicles: number[];
  saved: number[];
  horizon: number;
  evacuated: number;
  clear: number[];
  sheltered: number[];
}

interface Scene {
  tool: Tool;
  final: boolean;
  view: string;
  received: [sender: string, number: number];
  summary: string;
  wants_bounds: boolean;
  layer: LayerName;
  places: L.LatLngTuple[] | null;
  outlines: Outline[];
  pins: Pin[];
  homes: Homes | null;
  plan: Plan | null;
  edits: { closed: number[]; in_closed_areas: number[]; fixed: number[]; lanes: [arc: number, lanes: number][] };
  marks: Mark[];
  bottlenecks: Stretch[];
  hold_ups: Stretch[];
  neighbourhoods: Neighbourhood[];
  traffic: { name: string; queues: [arc: number, lasts: number][]; follows_plan: boolean } | null;
  film: { id: string; url: string } | null;
  focus: { id: string; arcs: number[]; nodes: number[]; bounds: L.LatLngTuple[] } | null;
}

/** What streamlit-folium puts into the frame. */
declare const Streamlit: { setComponentValue(value: unknown): void; events: EventTarget; RENDER_EVENT: string };

interface Window {
  contraflow: unknown;
  feature_group: L.FeatureGroup[];
}
