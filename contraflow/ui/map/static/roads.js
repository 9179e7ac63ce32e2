// The network as the browser holds it. It is fetched once, so that a plan is only a list of arc numbers.

export class Roads {
  /** @param {Record<string, any>} packed What roads.py packs. @param {L.Map} map */
  constructor(packed, map) {
    this.map = map;
    /** @type {Int32Array} */ this.start = packed.start;
    /** @type {Int32Array} */ this.tail = packed.tail;
    /** @type {Int32Array} */ this.head = packed.head;
    /** @type {Int32Array} */ this.twin = packed.twin;
    /** @type {Int32Array} */ this.name = packed.name;
    /** @type {Int32Array} */ this.road_class = packed.road_class;
    /** @type {Uint8Array} */ this.level = packed.level;
    /** @type {Float32Array} */ this.capacity = packed.capacity;
    /** @type {Float32Array} */ this.time = packed.time;
    /** @type {Float32Array} */ this.lanes = packed.lanes;
    /** @type {Float32Array} */ this.speed = packed.speed;
    /** @type {Uint8Array} */ this.lanes_guessed = packed.lanes_guessed;
    /** @type {Uint8Array} */ this.speed_guessed = packed.speed_guessed;
    /** @type {string[]} */ this.names = packed.names;
    /** @type {string[]} */ this.classes = packed.classes;
    /** @type {string[] | null} The ids, on a diagram small enough to show them. */ this.nodes = packed.nodes;
    /** @type {number[]} */ this.bands = packed.bands;
    /** @type {boolean} */ this.geographic = packed.geographic;
    /** @type {boolean} */ this.road_units = packed.road_units;
    /** @type {string} */ this.credit = packed.credit;
    /** @type {number[]} */ this.origin = packed.origin;
    /** @type {Float32Array} */ this.junctions = packed.junctions;
    this.count = this.tail.length;
    const { x, y } = this.project(packed.points);
    this.x = x;
    this.y = y;
    this.water = {
      ...this.project(packed.water),
      start: /** @type {Int32Array} */ (packed.water_start),
      rings: /** @type {number} */ (packed.water_rings),
    };
    this.boxes = this.measure();
    this.typical = this.typicalLength();
  }

  /** World coordinates for pairs of offsets from the origin. @param {Float32Array} offsets */
  project(offsets) {
    const [x, y] = [new Float64Array(offsets.length / 2), new Float64Array(offsets.length / 2)];
    for (let at = 0; at < x.length; at++) {
      const point = this.map.project([this.origin[1] + offsets[2 * at + 1], this.origin[0] + offsets[2 * at]], 0);
      x[at] = point.x;
      y[at] = point.y;
    }
    return { x, y };
  }

  measure() {
    const { x, y, start } = this;
    const boxes = new Float64Array(4 * this.count);
    for (let arc = 0; arc < this.count; arc++) {
      const box = [Infinity, Infinity, -Infinity, -Infinity];
      for (let at = start[arc]; at < start[arc + 1]; at++) {
        box[0] = Math.min(box[0], x[at]);
        box[1] = Math.min(box[1], y[at]);
        box[2] = Math.max(box[2], x[at]);
        box[3] = Math.max(box[3], y[at]);
      }
      boxes.set(box, 4 * arc);
    }
    return boxes;
  }

  /** In world coordinates. @param {number} node */
  junction(node) {
    const { origin, junctions } = this;
    return this.map.project([origin[1] + junctions[2 * node + 1], origin[0] + junctions[2 * node]], 0);
  }

  /**
   * One arc for each road that may touch the box: the two directions of a road share their line.
   * @param {number[]} box
   */
  within([left, top, right, bottom]) {
    const { boxes, twin } = this;
    const found = [];
    for (let arc = 0, at = 0; arc < this.count; arc++, at += 4) {
      if (twin[arc] > arc || boxes[at] > right || boxes[at + 2] < left) continue;
      if (boxes[at + 1] <= bottom && boxes[at + 3] >= top) found.push(arc);
    }
    return found;
  }

  /** @param {number} arc */
  directions(arc) {
    return this.twin[arc] < 0 ? [arc] : [this.twin[arc], arc];
  }

  /** The road within `reach` pixels of a position, or -1. @param {L.LatLng} latlng @param {number} reach */
  nearest(latlng, reach) {
    const spot = this.map.project(latlng, 0);
    let distance = reach / this.map.getZoomScale(this.map.getZoom(), 0);
    let best = -1;
    const box = [spot.x - distance, spot.y - distance, spot.x + distance, spot.y + distance];
    for (const arc of this.within(box)) {
      for (let at = this.start[arc] + 1; at < this.start[arc + 1]; at++) {
        const [from, to] = [at - 1, at].map((each) => L.point(this.x[each], this.y[each]));
        const apart = L.LineUtil.pointToSegmentDistance(spot, from, to);
        if (apart < distance) [best, distance] = [arc, apart];
      }
    }
    return best;
  }

  /**
   * Where a click snaps to: the nearer end of the nearest road, if there is one within `reach`.
   * @param {L.LatLng} latlng @param {number} reach
   */
  junctionNear(latlng, reach) {
    const arc = this.nearest(latlng, reach);
    if (arc < 0) return null;
    const spot = this.map.project(latlng, 0);
    const ends = [this.start[arc], this.start[arc + 1] - 1].map((at) => L.point(this.x[at], this.y[at]));
    return this.map.unproject(ends.sort((a, b) => a.distanceTo(spot) - b.distanceTo(spot))[0], 0);
  }

  /**
   * The indices of a step's points, in driving order.
   * @param {number} step An arc, or ~arc against its direction.
   */
  pointsOf(step) {
    const arc = step < 0 ? ~step : step;
    const [first, end] = [this.start[arc], this.start[arc + 1]];
    return Array.from({ length: end - first }, (_, index) => (step < 0 ? end - 1 - index : first + index));
  }

  /** @param {number} step */
  endsOf(step) {
    return step < 0 ? [this.head[~step], this.tail[~step]] : [this.tail[step], this.head[step]];
  }

  /** Consecutive steps as one line of pixels. @param {number[]} steps @param {View} view */
  line(steps, view, tolerance = 1) {
    const points = steps.flatMap((step) => this.pointsOf(step));
    return L.LineUtil.simplify(
      points.map((at) => view.pixel(this.x[at], this.y[at])),
      tolerance,
    );
  }

  /** Steps joined end to end into as few runs as comes easily. @param {number[]} steps */
  runs(steps) {
    const leaving = new Map();
    for (const step of steps) {
      const [from] = this.endsOf(step);
      leaving.set(from, [...(leaving.get(from) ?? []), step]);
    }
    const entered = new Set(steps.map((step) => this.endsOf(step)[1]));
    const nodes = [...leaving.keys()].sort((a, b) => Number(entered.has(a)) - Number(entered.has(b)));
    const runs = [];
    for (const first of nodes) {
      while (leaving.get(first).length) {
        /** @type {number[]} */
        const run = [];
        for (let node = first; leaving.get(node)?.length; node = this.endsOf(run[run.length - 1])[1]) {
          run.push(leaving.get(node).shift());
        }
        runs.push(run);
      }
    }
    return runs;
  }

  /** @param {Iterable<number>} arcs */
  bounds(arcs) {
    const box = L.bounds([]);
    for (const arc of arcs) {
      box.extend(L.point(this.boxes[4 * arc], this.boxes[4 * arc + 1]));
      box.extend(L.point(this.boxes[4 * arc + 2], this.boxes[4 * arc + 3]));
    }
    return L.latLngBounds(this.map.unproject(box.getTopLeft(), 0), this.map.unproject(box.getBottomRight(), 0));
  }

  /** Pixels per typical street, from which widths and labels take their size. @param {{scale: number}} view */
  grain(view) {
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
