// The bar under the map. It asks the server for the film when it is first used, and runs the clock.

import { element } from "./dom.js";
import { Film } from "./film.js";
import { fetchPacked } from "./packed.js";
import { duration, figure } from "./words.js";

const STEPS = 1000;
const SPEEDS = [1, 3, 0.3];

export class Player {
  /** @type {Film | null} */ film = null;
  /** @type {Scene["film"]} */ source = null;
  /** @type {"" | "asked" | "fetching" | "failed"} */ loading = "";
  /** The share of the film that has run. */ position = 0;
  title = "";
  speed = SPEEDS[0];
  playing = false;
  frame = 0;

  /** @param {Roads} roads @param {Outbox} outbox @param {() => void} changed */
  constructor(roads, outbox, changed) {
    this.roads = roads;
    this.outbox = outbox;
    this.changed = changed;
    this.button = element("button", { class: "play", click: () => this.play(!this.playing) }, "Play");
    this.slider = element("input", { type: "range", max: STEPS, value: 0, "aria-label": "Time" });
    this.slider.addEventListener("input", () => {
      this.play(false);
      this.seek(this.slider.valueAsNumber / STEPS);
      this.ask();
    });
    this.pace = element("button", { title: "Playback speed", click: () => this.changeSpeed() }, "1×");
    this.back = element("button", { title: "Back to the start", click: () => this.rewind() }, "Reset");
    this.readout = element("output");
    document.body.append(
      element("div", { class: "player" }, this.button, this.back, this.slider, this.pace, this.readout),
    );
  }

  get time() {
    return this.position * (this.film?.horizon ?? 0);
  }

  /** @param {Scene} scene */
  load({ film, traffic }) {
    const isNew = film?.id !== this.source?.id;
    this.source = film;
    this.title = traffic?.name ?? "";
    for (const control of [this.button, this.slider, this.pace]) control.disabled = !film;
    if (isNew) {
      Object.assign(this, { film: null, loading: "" });
      this.rewind();
    }
    if (this.loading === "asked") this.fetch();
    this.describe();
  }

  ask() {
    if (this.film || !this.source || this.loading === "asked" || this.loading === "fetching") return;
    this.loading = "asked";
    if (this.source.url) this.fetch();
    else this.outbox.send({ kind: "play", film: this.source.id });
    this.describe();
  }

  async fetch() {
    if (!this.source?.url) return;
    const { id, url } = this.source;
    this.loading = "fetching";
    const packed = await fetchPacked(url);
    if (id !== this.source?.id) return;
    this.loading = packed ? "" : "failed";
    this.film = packed && new Film(packed, this.roads);
    this.play(this.playing && Boolean(packed));
    this.seek(packed ? this.position : 0);
  }

  rewind() {
    this.play(false);
    this.seek(0);
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    this.button.dataset.playing = `${playing}`;
    cancelAnimationFrame(this.frame);
    if (playing) this.ask();
    if (!playing || !this.film) return;
    if (this.position >= 1) this.position = 0;
    // Slow enough to follow a vehicle on a long trip, and still over in a minute and a half.
    const seconds = Math.min(90, Math.max(12, (7 * this.film.horizon) / this.film.longTrip()));
    let before = 0;
    const advance = (/** @type {number} */ now) => {
      // A hidden tab gets no frames, and must not jump ahead when it is shown again.
      const elapsed = Math.min(0.25, (now - (before || now)) / 1000);
      before = now;
      this.seek(this.position + (elapsed * this.speed) / seconds);
      if (this.position < 1) this.frame = requestAnimationFrame(advance);
      else this.play(false);
    };
    this.frame = requestAnimationFrame(advance);
  }

  changeSpeed() {
    this.speed = SPEEDS[(SPEEDS.indexOf(this.speed) + 1) % SPEEDS.length];
    this.pace.textContent = `${this.speed}×`;
  }

  /** @param {number} position */
  seek(position) {
    this.position = Math.min(position, 1);
    this.slider.valueAsNumber = STEPS * this.position;
    this.describe();
    this.changed();
  }

  describe() {
    this.back.disabled = !this.position;
    this.readout.replaceChildren(...this.words());
    this.slider.setAttribute("aria-valuetext", this.readout.textContent);
  }

  words() {
    const { film, time, roads } = this;
    if (!this.source) return [];
    if (this.loading === "failed") return ["The vehicles could not be loaded. Press Play again."];
    if (this.loading) return ["Tracing the vehicles…"];
    if (!film || !time) return [this.title ? `Watch the simulation: ${this.title}` : "Watch the evacuation."];
    const { safe, driving } = film.countAt(time);
    const count = (/** @type {number} */ value) =>
      figure(film.everyone >= 100 ? Math.round(value) : Math.round(10 * value) / 10);
    const rest =
      this.position >= 1 && film.neverArrive
        ? `${count(film.neverArrive)} still inside`
        : `${count(driving)} on the road`;
    const clock = element("b", {}, roads.road_units ? duration(roads, time) : time.toFixed(2));
    return [clock, ` ${count(safe)} of ${count(film.everyone)} safe · ${rest}`];
  }
}
