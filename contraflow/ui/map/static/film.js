// One evacuation from start to end: where each vehicle is at any time, and the totals.

import { SAMPLE_MIDDLE } from "./legend.js";
import { badge, disc } from "./shapes.js";
import { vehicles } from "./words.js";

// A vehicle counts as held up on a road that takes it this much longer than it would take alone.
const HELD_UP = { factor: 3, seconds: 45 };
const HELD_UP_INK = "#c2182b";

export class Film {
  /** @param {Record<string, any>} packed What film.py packs. @param {Roads} roads */
  constructor(packed, roads) {
    this.roads = roads;
    /** @type {number} */ this.horizon = packed.horizon;
    /** @type {number} */ this.everyone = packed.everyone;
    /** @type {number} */ this.perDot = packed.per_dot;
    /** @type {number} */ this.neverArrive = packed.never_arrive;
    /** @type {Int32Array} */ this.firstStep = packed.first_step;
    /** @type {Float32Array} */ this.enters = packed.enters;
    /** @type {Float32Array} */ this.arrives = packed.arrives;
    this.totals = rows(packed.totals, packed.totals.length / packed.total_frames);
    this.homeFrames = rows(packed.at_home, packed.home_frames);
    this.homes = { nodes: /** @type {Int32Array} */ (packed.homes), vehicles: this.homeFrames[0] };
    this.steps = this.directed(packed.arc, packed.home);
    this.hasQueues = packed.simulated && [...this.arrives.keys()].some((trip) => this.isEverHeldUp(trip));
  }

  /** A vehicle enters each road at the junction that it has come to. @param {Int32Array} arcs @param {Int32Array} home */
  directed(arcs, home) {
    const { roads, firstStep } = this;
    const steps = arcs.slice();
    home.forEach((start, trip) => {
      for (let node = start, at = firstStep[trip]; at < firstStep[trip + 1]; at++) {
        if (roads.tail[arcs[at]] !== node && roads.head[arcs[at]] === node) steps[at] = ~arcs[at];
        node = roads.endsOf(steps[at])[1];
      }
    });
    return steps;
  }

  /** The time of a long trip, by which the pace is set. */
  longTrip() {
    const times = this.arrives.map((arrives, trip) => arrives - this.enters[this.firstStep[trip]]);
    const known = times.filter((time) => time > 0 && time < Infinity).sort();
    return known[Math.floor(0.9 * known.length)] ?? this.horizon;
  }

  /** @param {number} time */
  countAt(time) {
    const [before, after, share] = this.between(time, this.totals[0].length);
    const [left, safe, ...sheltered] = this.totals.map((row) => row[before] * (1 - share) + row[after] * share);
    return { safe, driving: Math.max(0, left - safe), atHome: Math.max(0, this.everyone - left), sheltered };
  }

  /** Per home. @param {number} time */
  atHome(time) {
    const [before, after, share] = this.between(time, this.homeFrames.length);
    return this.homeFrames[before].map((amount, home) => amount * (1 - share) + this.homeFrames[after][home] * share);
  }

  /** @param {number} time @param {number} frames */
  between(time, frames) {
    const exact = (time / this.horizon) * (frames - 1);
    const before = Math.min(Math.floor(exact), frames - 2);
    return [before, before + 1, exact - before];
  }

  /** How long a step takes its vehicle, and whether that is a queue. @param {number} trip @param {number} at */
  crossing(trip, at) {
    const { roads, enters, steps } = this;
    const takes = (at + 1 < this.firstStep[trip + 1] ? enters[at + 1] : this.arrives[trip]) - enters[at];
    const alone = roads.time[steps[at] < 0 ? ~steps[at] : steps[at]];
    return {
      takes,
      alone,
      isHeldUp: takes > HELD_UP.factor * alone + (roads.road_units ? HELD_UP.seconds : 0) + 1e-4 * this.horizon,
    };
  }

  /** @param {number} trip */
  isEverHeldUp(trip) {
    for (let at = this.firstStep[trip]; at < this.firstStep[trip + 1]; at++) {
      if (this.crossing(trip, at).isHeldUp) return true;
    }
    return false;
  }

  /** The vehicles that are on a road, in world coordinates. @param {number} time */
  dotsAt(time) {
    const { firstStep, enters, arrives } = this;
    // The file holds single precision, in which the last arrival may lie just past the horizon.
    const now = time < this.horizon ? time : this.horizon * (1 + 1e-6);
    const dots = [];
    for (let trip = 0; trip < arrives.length; trip++) {
      let at = firstStep[trip];
      if (arrives[trip] <= now || at === firstStep[trip + 1] || enters[at] > now) continue;
      while (at + 1 < firstStep[trip + 1] && enters[at + 1] <= now) at++;
      const { takes, alone, isHeldUp } = this.crossing(trip, at);
      const age = now - enters[at];
      // Those that never leave a road stop at different places along it.
      const share = takes < Infinity ? age / takes : Math.min(age / (alone || 1), 1 - ((trip * 0.618) % 1));
      dots.push({ ...this.along(this.steps[at], share), isHeldUp });
    }
    return dots;
  }

  /** @param {number} step @param {number} share */
  along(step, share) {
    const { x, y } = this.roads;
    const points = this.roads.pointsOf(step);
    const lengths = points.slice(1).map((at, index) => Math.hypot(x[at] - x[points[index]], y[at] - y[points[index]]));
    let ahead = share * lengths.reduce((sum, length) => sum + length, 0);
    let index = 0;
    while (index < lengths.length - 1 && ahead > lengths[index]) ahead -= lengths[index++];
    const [from, to, part] = [points[index], points[index + 1], Math.min(1, ahead / (lengths[index] || 1))];
    return { x: x[from] + (x[to] - x[from]) * part, y: y[from] + (y[to] - y[from]) * part };
  }

  /** @param {Sheet} sheet @param {number} time */
  paint({ pen, view, roads, theme, keys }, time) {
    const radius = roads.nodes ? 5.5 : 3.2;
    /** @param {Pen} pen @param {L.Point} point @param {boolean} isHeldUp */
    const dot = (pen, point, isHeldUp) =>
      isHeldUp
        ? badge(pen, point, "", HELD_UP_INK, "#fff", radius + 0.8, 0)
        : disc(pen, point, radius, "#fff", theme.casing, 1.4);
    for (const { x, y, isHeldUp } of this.dotsAt(time)) dot(pen, view.pixel(x, y), isHeldUp && this.hasQueues);
    keys.push([vehicles(this.perDot), (pen) => dot(pen, SAMPLE_MIDDLE.point, false)]);
    if (this.hasQueues) keys.push(["Held up", (pen) => dot(pen, SAMPLE_MIDDLE.point, true)]);
  }
}

/** @param {Float32Array} values @param {number} count */
function rows(values, count) {
  const length = values.length / count;
  return Array.from({ length: count }, (_, row) => values.subarray(row * length, (row + 1) * length));
}
