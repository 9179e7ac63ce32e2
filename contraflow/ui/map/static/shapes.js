// The few shapes that the map is painted with, in pixels.

/** @param {Pen} pen @param {Line} line @param {string} colour @param {number} width @param {number[]} dash */
export function stroke(pen, line, colour, width, dash = []) {
  pen.beginPath();
  for (const point of line) pen.lineTo(point.x, point.y);
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.stroke();
  pen.setLineDash([]);
}

/** The line moved sideways, to the right of its direction. @param {Line} line @param {number} distance */
export function shifted(line, distance) {
  if (line.length < 2) return line;
  const normals = line.slice(1).map((point, index) => {
    const step = point.subtract(line[index]);
    return L.point(-step.y, step.x).divideBy(Math.hypot(step.x, step.y) || 1);
  });
  return line.map((point, index) => {
    const sum = (normals[index - 1] ?? normals[index]).add(normals[index] ?? normals[index - 1]);
    return point.add(sum.multiplyBy(distance / (Math.hypot(sum.x, sum.y) || 1)));
  });
}

/**
 * Evenly spread points along a line, each with the line's angle there. At least one, if it has any length.
 * @param {Line} line @param {number} spacing
 */
export function stations(line, spacing) {
  const lengths = line.slice(1).map((point, index) => point.distanceTo(line[index]));
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const step = total / Math.min(5000, Math.max(1, Math.round(total / spacing)));
  /** @type {{point: L.Point, angle: number, total: number}[]} */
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

/**
 * Keeps symbols apart: the function returned grants a spot unless one nearby was granted before.
 * @param {number} distance @returns {(point: L.Point) => boolean}
 */
export function spacer(distance) {
  /** @type {L.Point[]} */
  const taken = [];
  return (point) => taken.every((other) => other.distanceTo(point) >= distance) && taken.push(point) > 0;
}

/**
 * @param {Pen} pen @param {{point: L.Point, angle: number}} station
 * @param {number} size @param {string} fill @param {string} edge
 */
export function arrowhead(pen, { point, angle }, size, fill, edge) {
  pen.save();
  pen.translate(point.x, point.y);
  pen.rotate(angle);
  pen.beginPath();
  pen.lineTo(size, 0);
  pen.lineTo(-0.8 * size, 0.85 * size);
  pen.lineTo(-0.4 * size, 0);
  pen.lineTo(-0.8 * size, -0.85 * size);
  pen.closePath();
  Object.assign(pen, { fillStyle: fill, strokeStyle: edge, lineWidth: 2.5 });
  pen.stroke();
  pen.fill();
  pen.restore();
}

/** @param {Pen} pen @param {L.Point} point @param {string} text @param {string} fill @param {string} ink */
export function badge(pen, point, text, fill, ink, radius = 9, rounding = radius) {
  pen.font = `700 ${Math.round(radius * 1.25)}px system-ui, sans-serif`;
  const half = text ? Math.max(radius, pen.measureText(text).width / 2 + 4) : radius;
  pen.beginPath();
  pen.roundRect(point.x - half, point.y - radius, 2 * half, 2 * radius, rounding);
  Object.assign(pen, { fillStyle: fill, strokeStyle: ink, lineWidth: 1.5 });
  pen.fill();
  pen.stroke();
  pen.fillStyle = ink;
  pen.fillText(text, point.x, point.y + 0.5);
}

/** @param {Pen} pen @param {L.Point} point @param {number} radius @param {string} fill @param {string} [edge] */
export function disc(pen, { x, y }, radius, fill, edge, width = 1) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = fill;
  pen.fill();
  if (!edge) return;
  pen.strokeStyle = edge;
  pen.lineWidth = width;
  pen.stroke();
}

/** The corners of a regular polygon that points up. @param {L.Point} centre @param {number} radius @param {number} count */
export function corners(centre, radius, count) {
  return Array.from({ length: count }, (_, index) => {
    const angle = (2 * Math.PI * index) / count;
    return centre.add([radius * Math.sin(angle), -radius * Math.cos(angle)]);
  });
}

/** Polygons as one shape, so that no seams show between them. @param {Pen} pen @param {Line[]} outlines @param {string} colour */
export function fill(pen, outlines, colour) {
  pen.beginPath();
  for (const outline of outlines) {
    pen.moveTo(outline[0].x, outline[0].y);
    for (const point of outline) pen.lineTo(point.x, point.y);
    pen.closePath();
  }
  pen.fillStyle = colour;
  pen.fill();
}
