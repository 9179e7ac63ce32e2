// A canvas that follows the map.
// "World" coordinates are Leaflet's pixels at zoom 0; a view's pixels are those times its scale.

const MARGIN = 0.15;
const OVERLAYS = ".pin span, .pin, .handle, .leaflet-control, .hint";

// Leaflet's renderer already follows pans and zooms, but through methods that it does not publish.
const Follower = /** @type {any} */ (L.Renderer).extend({
  _initContainer() {
    this._container = this.options.canvas;
  },
  _updatePaths() {},
  _update() {
    if (this._map._animatingZoom && this._bounds) return;
    /** @type {any} */ (L.Renderer).prototype._update.call(this);
    L.DomUtil.setPosition(this._container, this._bounds.min);
    const corner = this._bounds.min.add(this._map.getPixelOrigin());
    this.options.moved(new View(this._map.getZoomScale(this._zoom, 0), corner, this._bounds.getSize()));
  },
});

export class View {
  /** @param {number} scale @param {L.Point} corner @param {L.Point} size */
  constructor(scale, corner, size) {
    this.scale = scale;
    this.corner = corner;
    this.size = size;
    this.margin = size.multiplyBy(MARGIN / (1 + 2 * MARGIN));
    this.box = [corner.x, corner.y, corner.x + size.x, corner.y + size.y].map((edge) => edge / scale);
  }

  /** @param {number} x @param {number} y */
  pixel(x, y) {
    return L.point(x * this.scale - this.corner.x, y * this.scale - this.corner.y);
  }

  /** Whether a pixel is in the part of the canvas that the map's frame shows. @param {L.Point} point */
  shows({ x, y }, inset = 0) {
    const [left, top] = [this.margin.x + inset, this.margin.y + inset];
    return x >= left && y >= top && x <= this.size.x - left && y <= this.size.y - top;
  }
}

/** One canvas. Whatever paints on it also adds its rows for the legend and its notes for the tooltip. */
export class Sheet {
  /** @type {Key[]} */ keys = [];
  /** @type {Note[]} */ notes = [];
  /** @type {L.Bounds[]} Where a label would hide something. */ covered = [];
  view = new View(1, L.point(0, 0), L.point(0, 0));

  /**
   * @param {Roads} roads @param {Theme} theme @param {string} pane @param {number} zIndex
   * @param {(sheet: Sheet) => void} paint
   */
  constructor(roads, theme, pane, zIndex, paint) {
    const canvas = document.createElement("canvas");
    this.roads = roads;
    this.theme = theme;
    this.paint = paint;
    this.pen = /** @type {Pen} */ (canvas.getContext("2d"));
    const moved = (/** @type {View} */ view) => {
      const { x, y } = view.size;
      this.view = view;
      Object.assign(canvas, { width: devicePixelRatio * x, height: devicePixelRatio * y });
      Object.assign(canvas.style, { width: `${x}px`, height: `${y}px` });
      this.repaint();
    };
    Object.assign(roads.map.createPane(pane).style, { zIndex, pointerEvents: "none" });
    new Follower({ pane, canvas, moved, padding: MARGIN }).addTo(roads.map);
  }

  repaint() {
    const { pen, view } = this;
    Object.assign(this, { keys: [], notes: [], covered: [] });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, view.size.x, view.size.y);
    readyPen(pen);
    this.paint(this);
  }

  /** @param {number} node */
  junction(node) {
    const { x, y } = this.roads.junction(node);
    return this.view.pixel(x, y);
  }

  /** Keeps labels from under the pins and the controls. */
  avoidOverlays() {
    const { margin } = this.view;
    for (const overlay of document.querySelectorAll(OVERLAYS)) {
      const { left, top, right, bottom } = overlay.getBoundingClientRect();
      this.covered.push(L.bounds(margin.add([left - 4, top - 4]), margin.add([right + 4, bottom + 4])));
    }
  }

  /** @param {L.Point} point @param {number} reach */
  cover(point, reach) {
    this.covered.push(L.bounds(point.subtract([reach, reach]), point.add([reach, reach])));
  }

  /** The note nearest to a position, if one reaches it. @param {L.LatLng} latlng */
  noteAt(latlng) {
    const { x, y } = this.roads.map.project(latlng, 0);
    const spot = this.view.pixel(x, y);
    const near = this.notes.filter(({ point, reach }) => point.distanceTo(spot) <= reach);
    return near.sort((a, b) => a.point.distanceTo(spot) - b.point.distanceTo(spot)).at(0);
  }
}

/** @param {Pen} pen */
export function readyPen(pen) {
  Object.assign(pen, {
    lineCap: "round",
    lineJoin: "round",
    textAlign: "center",
    textBaseline: "middle",
    globalAlpha: 1,
  });
}
