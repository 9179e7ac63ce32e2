// What each choice in the "Show" menu paints. Each is about one thing, so that none is crowded.

import { labelClear, paintClear, paintHomes } from "./homes.js";
import { labelStretches, paintMarks, paintStretches } from "./marks.js";
import { labelNeighbourhoods, paintNeighbourhoods } from "./neighbourhoods.js";
import { paintPlan, paintWaysOut } from "./plan.js";
import { labelQueues, paintQueues } from "./queues.js";

/**
 * `film` is there while Play is under way, and `time` is its clock.
 * @typedef {{scene: Scene, plan: Drawn | null, film: import("./film.js").Film | null, time: number}} State
 *
 * @typedef {object} Layer
 * @property {string} title
 * @property {(scene: Scene) => unknown} has Whether the scene has anything for it.
 * @property {(sheet: Sheet, state: State) => void} [homes] Painted again for every frame of Play.
 * @property {(sheet: Sheet, state: State) => Line[]} [lines] Returns those that street names must avoid.
 * @property {(sheet: Sheet, state: State) => void} [labels]
 */

/** @type {(isSubject: boolean) => Layer["homes"]} */
const homes =
  (isSubject) =>
  (sheet, { scene, film, time }) => {
    if (film) paintHomes(sheet, film.homes, isSubject, film.atHome(time));
    else if (scene.homes) paintHomes(sheet, scene.homes, isSubject);
  };

/** @type {Record<LayerName, Layer>} */
export const LAYERS = {
  plan: {
    title: "The plan",
    has: () => true,
    homes: homes(false),
    lines(sheet, state) {
      if (!state.plan || playsWithoutPlan(state)) return [];
      paintStretches(sheet, state.scene.bottlenecks, "Bottleneck", 19);
      return paintPlan(sheet, state.plan);
    },
    labels(sheet, state) {
      if (playsWithoutPlan(state)) return;
      paintMarks(sheet, state.scene.marks);
      labelStretches(sheet, state.scene.bottlenecks);
    },
  },
  people: { title: "Where people start", has: (scene) => scene.homes, homes: homes(true) },
  clear: {
    title: "When it is clear",
    has: (scene) => scene.plan && (scene.homes || scene.hold_ups.length),
    homes(sheet, { scene, time }) {
      if (scene.homes && scene.plan) paintClear(sheet, scene.homes, scene.plan, scene.traffic ? 0 : time);
    },
    lines(sheet, { scene, plan }) {
      const lines = plan ? paintWaysOut(sheet, plan) : [];
      paintStretches(sheet, scene.hold_ups, "Holds up the last ones out", 7);
      return lines;
    },
    labels(sheet, { scene, film }) {
      labelStretches(sheet, scene.hold_ups);
      if (scene.homes && scene.plan && !film) labelClear(sheet, scene.homes, scene.plan);
    },
  },
  neighbourhoods: {
    title: "Neighbourhoods",
    has: (scene) => scene.neighbourhoods.length,
    lines: (sheet, { scene, plan }) => paintNeighbourhoods(sheet, scene.neighbourhoods, plan),
    labels: (sheet, { scene, plan }) => labelNeighbourhoods(sheet, scene.neighbourhoods, plan),
  },
  queues: {
    title: "Simulated queues",
    has: (scene) => scene.traffic?.queues.length,
    homes(sheet, { film, time }) {
      if (film) paintHomes(sheet, film.homes, false, film.atHome(time));
    },
    lines(sheet, { scene, plan }) {
      const lines = plan && scene.traffic?.follows_plan ? paintWaysOut(sheet, plan) : [];
      paintQueues(sheet, scene.traffic?.queues ?? []);
      return lines;
    },
    labels: (sheet, { scene }) => labelQueues(sheet, scene.traffic?.queues ?? []),
  },
  capacity: { title: "Capacity", has: () => true },
};

/** @param {State} state */
function playsWithoutPlan({ scene, film }) {
  return film && scene.traffic?.follows_plan === false;
}
