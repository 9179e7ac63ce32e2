// What is known about the road under the pointer.

import { canvasLayer, stroke } from "./canvas.js";
import { element, figure } from "./dom.js";

const REACH = 9;
const COMPASS = ["east", "south-east", "south", "south-west", "west", "north-west", "north", "north-east"];

export function addTooltip(map, roads, state) {
  const box = element("div", { class: "tip card", role: "tooltip", hidden: "" });
  document.body.append(box);
  let hovered = -1;
  const layer = canvasLayer(map, "hover", 455, (pen, view) => {
    if (hovered >= 0) stroke(pen, roads.line([hovered], view), `${state.theme.text}55`, 12);
  });
  const show = (arc) => {
    box.hidden = arc < 0;
    if (arc >= 0) box.replaceChildren(...describe(roads, arc, state));
    if (arc === hovered) return;
    hovered = arc;
    layer.repaint();
  };
  map.on("mouseout movestart click", () => show(-1));
  map.on("mousemove", ({ latlng, containerPoint: { x, y }, originalEvent: { buttons, target } }) => {
    const busy = buttons || state.scene?.tool.draws || target.closest(".leaflet-control");
    show(busy ? -1 : roads.nearest(latlng, REACH));
    const size = map.getSize();
    box.style.left = `${Math.max(4, x + box.offsetWidth + 20 > size.x ? x - box.offsetWidth - 14 : x + 14)}px`;
    box.style.top = `${y + box.offsetHeight + 20 > size.y ? y - box.offsetHeight - 14 : y + 14}px`;
  });
}

function describe(roads, road, { scene, plan }) {
  const kind = roads.classes[roads.road_class[road]].replaceAll("_", " ");
  const title = roads.names[roads.name[road]] || (kind ? `Unnamed ${kind} road` : "Road");
  const unit = roads.road_units ? " veh/h" : "";
  const guess = (flags, arc) => (flags[arc] ? " (guessed)" : "");
  const rows = roads.directions(road).flatMap((arc) => {
    const corrected = scene.edits.lanes.find(([each]) => each === arc)?.[1];
    const lanes = corrected ?? roads.lanes[arc];
    const capacity = roads.capacity[arc] * (corrected === undefined ? 1 : lanes / roads.lanes[arc]);
    const origin = corrected === undefined ? guess(roads.lanes_guessed, arc) : " (corrected)";
    const facts = [
      lanes >= 0 && `${lanes === 0.5 ? "shared lane" : `${figure(lanes)} lane${lanes === 1 ? "" : "s"}`}${origin}`,
      `capacity ${figure(capacity)}${unit}`,
      roads.speed[arc] > 0 && `${Math.round(roads.speed[arc])} km/h${guess(roads.speed_guessed, arc)}`,
      !roads.road_units && `time ${figure(roads.time[arc])}`,
    ];
    const rate = plan?.rateOf.get(arc) ?? 0;
    const uses = [
      scene.edits.closed.includes(arc) && "Closed",
      scene.edits.fixed.includes(arc) && "May not be reversed",
      plan?.savedSet.has(arc) && "Kept open for responders",
      rate > 0 && `Evacuees: ${figure(rate)}${unit}`,
      rate < 0 && `Reversed for evacuees: ${figure(-rate)}${unit}`,
    ];
    return [
      element("div", {}, `${heading(roads, arc)}: ${facts.filter(Boolean).join(", ")}`),
      ...uses.filter(Boolean).map((use) => element("div", { class: "use" }, use)),
    ];
  });
  return [element("b", {}, title), ...rows];
}

function heading(roads, arc) {
  if (roads.nodes) return `${roads.nodes[roads.tail[arc]][0]} → ${roads.nodes[roads.head[arc]][0]}`;
  const [from, to] = [roads.start[arc], roads.start[arc + 1] - 1];
  const angle = Math.atan2(roads.y[to] - roads.y[from], roads.x[to] - roads.x[from]);
  return `Heading ${COMPASS.at(Math.round((4 * angle) / Math.PI))}`;
}
