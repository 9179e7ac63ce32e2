// What is known about a road, and what it carries.

import { element } from "./dom.js";
import { duration, figure, vehicles } from "./words.js";

const COMPASS = ["east", "south-east", "south", "south-west", "west", "north-west", "north", "north-east"];

/** @param {Roads} roads @param {number} road @param {Scene} scene @param {Drawn | null} plan */
export function describeRoad(roads, road, scene, plan) {
  const kind = roads.classes[roads.road_class[road]].replaceAll("_", " ");
  const name = roads.names[roads.name[road]];
  const title = element("b", {}, name || (kind ? `Unnamed ${kind} road` : "Road"));
  const about = [name && kind, roads.twin[road] < 0 && !roads.nodes && "one way"].filter(Boolean).join(", ");
  const rows = roads
    .directions(road)
    .flatMap((arc) => [
      element("div", {}, `${heading(roads, arc)}: ${whatItIs(roads, arc, scene)}`),
      ...whatItCarries(roads, arc, scene, plan).map((use) => element("div", { class: "use" }, use)),
    ]);
  return [title, element("small", {}, about && ` ${about}`), ...rows];
}

/** @param {Roads} roads @param {number} arc @param {Scene} scene */
function whatItIs(roads, arc, { edits }) {
  const guess = (/** @type {Uint8Array} */ flags) => (flags[arc] ? " (guessed)" : "");
  const corrected = edits.lanes.find(([each]) => each === arc)?.[1];
  const lanes = corrected ?? roads.lanes[arc];
  const capacity = roads.capacity[arc] * (corrected === undefined ? 1 : lanes / roads.lanes[arc]);
  const origin = corrected === undefined ? guess(roads.lanes_guessed) : " (corrected)";
  const facts = [
    lanes >= 0 && `${lanes === 0.5 ? "shared lane" : `${figure(lanes)} lane${lanes === 1 ? "" : "s"}`}${origin}`,
    `capacity ${figure(capacity)}${roads.road_units ? " veh/h" : ""}`,
    roads.speed[arc] > 0 && `${Math.round(roads.speed[arc])} km/h${guess(roads.speed_guessed)}`,
    !roads.road_units && `time ${figure(roads.time[arc])}`,
  ];
  return facts.filter(Boolean).join(", ");
}

/** @param {Roads} roads @param {number} arc @param {Scene} scene @param {Drawn | null} plan */
function whatItCarries(roads, arc, { edits, traffic }, plan) {
  const use = plan?.useOf.get(arc);
  const isClosed = edits.closed.includes(arc) || edits.in_closed_areas.includes(arc);
  const isSaved = plan?.savedSet.has(arc);
  const load =
    use && `${vehicles(use.vehicles)}, peak ${figure(Math.abs(use.rate))}${roads.road_units ? " veh/h" : ""}`;
  const queue = traffic?.queues.find(([each]) => each === arc)?.[1];
  const uses = [
    isClosed && "Closed",
    edits.fixed.includes(arc) && "May not be reversed",
    isSaved && "Kept open for responders",
    use && (use.rate < 0 ? `Reversed for evacuees: ${load}` : `Evacuees, not reversed: ${load}`),
    plan && !use && !isClosed && !isSaved && "No evacuees, not reversed",
    queue && (queue < 0 ? "Simulated queue never clears" : `Simulated queue for ${duration(roads, queue)}`),
  ];
  return uses.filter((each) => typeof each === "string");
}

/** @param {Roads} roads @param {number} arc */
function heading(roads, arc) {
  if (roads.nodes) return `${roads.nodes[roads.tail[arc]]} → ${roads.nodes[roads.head[arc]]}`;
  const [from, to] = [roads.start[arc], roads.start[arc + 1] - 1];
  const angle = Math.atan2(roads.y[to] - roads.y[from], roads.x[to] - roads.x[from]);
  return `Heading ${COMPASS.at(Math.round((4 * angle) / Math.PI))}`;
}
