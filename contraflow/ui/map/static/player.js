// Plays the temporally repeated flow: vehicles enter each chain at its rate from time 0 until the horizon
// less the chain's time, and take each arc's transit time to cross it.

import { canvasLayer } from "./canvas.js";
import { element, figure } from "./dom.js";

const STEPS = 1000;
const SPEEDS = [1, 3, 0.3];
const MOST_DOTS = 260;

export class Player {
  constructor(map, roads, theme) {
    Object.assign(this, { roads, theme, chains: [], time: 0, speed: SPEEDS[0], playing: false });
    this.layer = canvasLayer(map, "vehicles", 460, (pen, view) => this.paint(pen, view));
    this.button = element("button", { class: "play", click: () => this.play(!this.playing) });
    this.slider = element("input", { type: "range", max: STEPS, value: 0, "aria-label": "Time" });
    this.slider.addEventListener("input", () => {
      const time = (this.slider.value / STEPS) * this.plan.horizon;
      this.play(false);
      this.seek(time);
    });
    this.pace = element("button", { title: "Playback speed", click: () => this.changeSpeed() }, "1×");
    this.back = element("button", { title: "Back to the start", click: () => this.rewind() }, "Reset");
    this.readout = element("output");
    const controls = [this.button, this.back, this.slider, this.pace, this.readout];
    document.body.append(element("div", { class: "player" }, ...controls));
  }

  load(plan) {
    this.plan = plan;
    this.chains = (plan?.chains ?? []).map(([rate, steps]) => this.timetable(rate, steps));
    const onRoad = this.chains.reduce((sum, { rate, time }) => sum + rate * time, 0);
    const length = this.chains.reduce((sum, chain) => sum + chain.times.length, 0);
    this.perDot = roundUp(Math.max(onRoad / Math.min(MOST_DOTS, 6 * length) || 1, plan?.evacuated >= 20 ? 1 : 0));
    // Slow enough to follow a vehicle along the longest chain, and still over in a minute and a half.
    const longest = Math.max(...this.chains.map((chain) => chain.time));
    this.seconds = Math.min(90, Math.max(12, (7 * plan?.horizon) / longest));
    for (const control of [this.button, this.slider, this.pace]) control.disabled = !plan;
    this.rewind();
  }

  rewind() {
    this.play(false);
    this.seek(0);
  }

  /** A chain's points, with the time at which a vehicle that leaves at 0 passes each. */
  timetable(rate, steps) {
    const { x, y } = this.roads;
    const [points, times] = [[], []];
    let clock = 0;
    for (const step of steps) {
      const own = this.roads.pointsOf(step);
      const duration = this.roads.time[step < 0 ? ~step : step];
      let length = 0;
      const along = own.map((at, index) => {
        const before = own[index - 1] ?? at;
        return (length += Math.hypot(x[at] - x[before], y[at] - y[before]));
      });
      points.push(...own);
      times.push(...along.map((distance) => clock + (duration * distance) / (length || 1)));
      clock += duration;
    }
    return { rate, points, times, time: clock };
  }

  play(playing) {
    this.playing = playing;
    this.button.textContent = playing ? "Pause" : "Play";
    this.button.dataset.playing = playing;
    cancelAnimationFrame(this.frame);
    if (!playing) return;
    if (this.time >= this.plan.horizon) this.time = 0;
    let before;
    const advance = (now) => {
      // A hidden tab gets no frames, and must not jump ahead when it is shown again.
      const elapsed = Math.min(0.25, (now - (before ?? now)) / 1000);
      before = now;
      this.seek(this.time + (elapsed * this.speed * this.plan.horizon) / this.seconds);
      if (this.time < this.plan.horizon) this.frame = requestAnimationFrame(advance);
      else this.play(false);
    };
    this.frame = requestAnimationFrame(advance);
  }

  changeSpeed() {
    this.speed = SPEEDS[(SPEEDS.indexOf(this.speed) + 1) % SPEEDS.length];
    this.pace.textContent = `${this.speed}×`;
  }

  seek(time) {
    const horizon = this.plan?.horizon ?? 0;
    this.time = Math.min(time, horizon);
    this.slider.value = horizon && (STEPS * this.time) / horizon;
    this.back.disabled = !this.time;
    this.readout.replaceChildren(...this.describe());
    this.slider.setAttribute("aria-valuetext", this.readout.textContent);
    this.layer.repaint();
  }

  describe() {
    if (!this.plan) return [];
    if (!this.time) return [element("span", {}, "Watch the evacuation. "), `One dot is ${figure(this.perDot)} vehicle${this.perDot === 1 ? "" : "s"}.`];
    const total = (term) => this.chains.reduce((sum, chain) => sum + chain.rate * Math.max(0, term(chain)), 0);
    const safe = total((chain) => this.time - chain.time);
    const left = total((chain) => Math.min(this.time, this.plan.horizon - chain.time));
    const { evacuated } = this.plan;
    const count = (value) => figure(evacuated >= 100 ? Math.round(value) : Math.round(10 * value) / 10);
    const out = this.time < this.plan.horizon ? safe : evacuated;
    const driving = this.time < this.plan.horizon ? Math.max(0, left - safe) : 0;
    const clock = element("b", {}, this.roads.road_units ? hoursAndMinutes(this.time) : this.time.toFixed(2));
    return [clock, ` ${count(out)} of ${count(evacuated)} safe · ${count(driving)} on the road`];
  }

  paint(pen, view) {
    if (!this.time) return;
    const radius = this.roads.nodes ? 5.5 : 3.2;
    Object.assign(pen, { fillStyle: "#fff", strokeStyle: this.theme.casing, lineWidth: 1.4 });
    this.chains.forEach((chain, index) => {
      const headway = this.perDot / chain.rate;
      // Chains that share a road would otherwise send their dots in clumps.
      const phase = (0.5 + index * 0.618) % 1;
      const lastStart = Math.min(this.time, this.plan.horizon - chain.time);
      const first = Math.max(0, Math.ceil((this.time - chain.time) / headway - phase));
      for (let dot = first; (dot + phase) * headway <= lastStart; dot++) {
        const { x, y } = view.pixel(...this.position(chain, this.time - (dot + phase) * headway));
        pen.beginPath();
        pen.arc(x, y, radius, 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }
    });
  }

  position({ points, times }, age) {
    let [low, high] = [0, times.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (times[middle] <= age) low = middle;
      else high = middle;
    }
    const share = (age - times[low]) / (times[high] - times[low] || 1);
    return [this.roads.x, this.roads.y].map((axis) => axis[points[low]] * (1 - share) + axis[points[high]] * share);
  }
}

function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((digit) => digit * power).find((round) => round >= value);
}

function hoursAndMinutes(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 600) return `${Math.floor(seconds / 60)} min ${Math.floor(seconds % 60)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
