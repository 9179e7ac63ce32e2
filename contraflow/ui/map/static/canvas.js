// A canvas that follows the map, and the few shapes that are painted on it.
// "World" coordinates are Leaflet's pixels at zoom 0; a view's pixels are those times its scale.

const MARGIN = 0.15;

const CanvasLayer = L.Renderer.extend({
  _initContainer() {
    this._container = document.createElement("canvas");
  },
  _destroyContainer() {
    this._container.remove();
  },
  _updatePaths() {},
  _update() {
    if (this._map._animatingZoom && this._bounds) return;
    L.Renderer.prototype._update.call(this);
    const canvas = this._container;
    const size = this._bounds.getSize();
    L.DomUtil.setPosition(canvas, this._bounds.min);
    canvas.width = devicePixelRatio * size.x;
    canvas.height = devicePixelRatio * size.y;
    canvas.style.width = `${size.x}px`;
    canvas.style.height = `${size.y}px`;
    const corner = this._bounds.min.add(this._map.getPixelOrigin());
    this.view = new View(this._map.getZoomScale(this._zoom, 0), corner, size);
    this.repaint();
  },
  repaint() {
    const pen = this._container.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.view.size.x, this.view.size.y);
    pen.lineCap = pen.lineJoin = "round";
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    this.options.paint(pen, this.view);
  },
});

export function canvasLayer(map, pane, zIndex, paint) {
  Object.assign(map.createPane(pane).style, { zIndex, pointerEvents: "none" });
  return new CanvasLayer({ pane, paint, padding: MARGIN }).addTo(map);
}

class View {
  constructor(scale, corner, size) {
    Object.assign(this, { scale, corner, size });
    this.margin = size.multiplyBy(MARGIN / (1 + 2 * MARGIN));
    this.box = [corner.x, corner.y, corner.x + size.x, corner.y + size.y].map((edge) => edge / scale);
  }

  pixel(x, y) {
    return L.point(x * this.scale - this.corner.x, y * this.scale - this.corner.y);
  }

  /** Whether a pixel is in the part of the canvas that the map's frame shows. */
  shows(point, inset = 0) {
    const hidden = this.margin.add([inset, inset]);
    return L.bounds(hidden, this.size.subtract(hidden)).contains(point);
  }
}

export function stroke(pen, line, colour, width, dash = []) {
  pen.beginPath();
  for (const point of line) pen.lineTo(point.x, point.y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

/** The line moved sideways, to the right of its direction. */
export function shifted(line, distance) {
  const normals = line.slice(1).map((point, index) => {
    const step = point.subtract(line[index]);
    return L.point(-step.y, step.x).divideBy(Math.hypot(step.x, step.y) || 1);
  });
  return line.map((point, index) => {
    const sum = (normals[index - 1] ?? normals[index]).add(normals[index] ?? normals[index - 1]);
    return point.add(sum.multiplyBy(distance / (Math.hypot(sum.x, sum.y) || 1)));
  });
}

/** Evenly spread points along a line, each with the line's angle there. At least one. */
export function stations(line, spacing) {
  const lengths = line.slice(1).map((point, index) => point.distanceTo(line[index]));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const step = total / Math.min(5000, Math.max(1, Math.round(total / spacing)));
  const found = [];
  let ahead = step / 2;
  lengths.forEach((length, index) => {
    const way = line[index + 1].subtract(line[index]);
    for (; ahead < length; ahead += step) {
      const point = line[index].add(way.multiplyBy(ahead / length));
      found.push({ point, angle: Math.atan2(way.y, way.x), total });
    }
    ahead -= length;
  });
  return found;
}

/** Keeps symbols apart: the function returned grants a spot unless one nearby was granted before. */
export function spacer(distance) {
  const taken = [];
  return (point) => taken.every((other) => other.distanceTo(point) >= distance) && taken.push(point) > 0;
}

export function arrowhead(pen, { point, angle }, size, fill, edge) {
  pen.save();
  pen.translate(point.x, point.y);
  pen.rotate(angle);
  pen.beginPath();
  for (const [x, y] of [[1, 0], [-0.8, 0.85], [-0.4, 0], [-0.8, -0.85]]) pen.lineTo(x * size, y * size);
  pen.closePath();
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: 2.5 });
  pen.stroke();
  pen.fill();
  pen.restore();
}

export function badge(pen, point, text, fill, ink, radius = 9) {
  pen.font = `700 ${Math.round(radius * 1.25)}px system-ui, sans-serif`;
  const half = Math.max(radius, pen.measureText(text).width / 2 + 4);
  pen.beginPath();
  pen.roundRect(point.x - half, point.y - radius, 2 * half, 2 * radius, radius);
  Object.assign(pen, { fillStyle: fill, strokeStyle: ink, lineWidth: 1.5 });
  pen.fill();
  pen.stroke();
  pen.fillStyle = ink;
  pen.fillText(text, point.x, point.y + 0.5);
}
