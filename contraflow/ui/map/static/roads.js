// The network as the browser holds it. It is fetched once, so that a plan is only a list of arc numbers.

const ARRAY_TYPES = { float32: Float32Array, int32: Int32Array, uint8: Uint8Array };

export async function fetchRoads(url, map) {
  // The server drops the file for a moment while it redraws the page.
  for (let attempt = 0; attempt < 8; attempt++) {
    const reply = await fetch(url).catch(() => null);
    if (reply?.ok) return new Roads(await reply.arrayBuffer(), map);
    await new Promise((resume) => setTimeout(resume, 100 * 2 ** attempt));
  }
  throw new Error("The roads could not be loaded. Reload the page.");
}

class Roads {
  /** The layout of `buffer` is described in roads.py. */
  constructor(buffer, map) {
    let offset = 4 + new DataView(buffer).getUint32(0, true);
    const { arrays, ...facts } = JSON.parse(new TextDecoder().decode(buffer.slice(4, offset)));
    Object.assign(this, facts, { map });
    for (const [name, type, length] of arrays) {
      const end = offset + length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
      this[name] = new ARRAY_TYPES[type](buffer.slice(offset, end));
      offset = end;
    }
    this.count = this.tail.length;
    this.project();
  }

  project() {
    const { points, origin, start } = this;
    this.x = new Float64Array(points.length / 2);
    this.y = new Float64Array(points.length / 2);
    this.boxes = new Float64Array(4 * this.count);
    for (let arc = 0; arc < this.count; arc++) {
      const box = [Infinity, Infinity, -Infinity, -Infinity];
      for (let at = start[arc]; at < start[arc + 1]; at++) {
        const { x, y } = this.map.project([origin[1] + points[2 * at + 1], origin[0] + points[2 * at]], 0);
        this.x[at] = x;
        this.y[at] = y;
        box[0] = Math.min(box[0], x);
        box[1] = Math.min(box[1], y);
        box[2] = Math.max(box[2], x);
        box[3] = Math.max(box[3], y);
      }
      this.boxes.set(box, 4 * arc);
    }
    delete this.points;
  }

  /** One arc for each road that may touch the box: the two directions of a road share their line. */
  within([left, top, right, bottom]) {
    const { boxes, twin } = this;
    const found = [];
    for (let arc = 0, at = 0; arc < this.count; arc++, at += 4) {
      if (twin[arc] > arc || boxes[at] > right || boxes[at + 2] < left) continue;
      if (boxes[at + 1] <= bottom && boxes[at + 3] >= top) found.push(arc);
    }
    return found;
  }

  directions(arc) {
    return this.twin[arc] < 0 ? [arc] : [this.twin[arc], arc];
  }

  /** The road within `reach` pixels of a position, or -1. */
  nearest(latlng, reach) {
    const spot = this.map.project(latlng, 0);
    let distance = reach / this.map.getZoomScale(this.map.getZoom(), 0);
    let best = -1;
    const box = [spot.x - distance, spot.y - distance, spot.x + distance, spot.y + distance];
    for (const arc of this.within(box)) {
      for (let at = this.start[arc] + 1; at < this.start[arc + 1]; at++) {
        const ends = [at - 1, at].map((each) => L.point(this.x[each], this.y[each]));
        const apart = L.LineUtil.pointToSegmentDistance(spot, ...ends);
        if (apart < distance) [best, distance] = [arc, apart];
      }
    }
    return best;
  }

  /** Where a click snaps to: the nearer end of the nearest road, if there is one within `reach`. */
  junctionNear(latlng, reach) {
    const arc = this.nearest(latlng, reach);
    if (arc < 0) return null;
    const spot = this.map.project(latlng, 0);
    const ends = [this.start[arc], this.start[arc + 1] - 1].map((at) => L.point(this.x[at], this.y[at]));
    return this.map.unproject(ends.sort((a, b) => a.distanceTo(spot) - b.distanceTo(spot))[0], 0);
  }

  /** The indices of a step's points, in driving order. A step is an arc, or ~arc against its direction. */
  pointsOf(step) {
    const arc = step < 0 ? ~step : step;
    const [first, end] = [this.start[arc], this.start[arc + 1]];
    return Array.from({ length: end - first }, (_, index) => (step < 0 ? end - 1 - index : first + index));
  }

  endsOf(step) {
    return step < 0 ? [this.head[~step], this.tail[~step]] : [this.tail[step], this.head[step]];
  }

  /** Consecutive steps as one line of pixels. */
  line(steps, view, tolerance = 1) {
    const points = steps.flatMap((step) => this.pointsOf(step));
    return L.LineUtil.simplify(points.map((at) => view.pixel(this.x[at], this.y[at])), tolerance);
  }

  /** Steps joined end to end into as few runs as comes easily. */
  runs(steps) {
    const leaving = new Map();
    for (const step of steps) {
      const [from] = this.endsOf(step);
      leaving.set(from, [...(leaving.get(from) ?? []), step]);
    }
    const entered = new Set(steps.map((step) => this.endsOf(step)[1]));
    const nodes = [...leaving.keys()].sort((a, b) => entered.has(a) - entered.has(b));
    const runs = [];
    for (const first of nodes) {
      while (leaving.get(first).length) {
        const run = [];
        for (let node = first; leaving.get(node)?.length; node = this.endsOf(run.at(-1))[1]) {
          run.push(leaving.get(node).shift());
        }
        runs.push(run);
      }
    }
    return runs;
  }

  bounds(arcs) {
    const box = L.bounds([]);
    for (const arc of arcs) {
      box.extend(L.point(this.boxes[4 * arc], this.boxes[4 * arc + 1]));
      box.extend(L.point(this.boxes[4 * arc + 2], this.boxes[4 * arc + 3]));
    }
    return L.latLngBounds(this.map.unproject(box.min, 0), this.map.unproject(box.max, 0));
  }

  /** Pixels per typical street, from which widths and labels take their size. */
  grain(view) {
    this.typical ??= this.typicalLength();
    return this.typical * view.scale;
  }

  typicalLength() {
    const sizes = new Float64Array(this.count).map((_, arc) => {
      const [left, top, right, bottom] = this.boxes.subarray(4 * arc, 4 * arc + 4);
      return Math.hypot(right - left, bottom - top);
    });
    return sizes.sort()[this.count >> 1];
  }
}
