// Shows HTML from the server, reports what is picked in it, and runs its clock if it has one.
// A diagram gets buttons to enlarge it and to save it.

const PLAY_SECONDS = 10;
// Each repeat is drawn a little short, so that one can be told from the next.
const BLOCK_SHARE = 0.88;
const MARGIN = 24;
const SHAPES = "path, polygon, circle, rect, text";
const LOOKS = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity"];
const TEXT_LOOKS = ["font-size", "font-weight", "text-anchor", "paint-order", "stroke-linejoin"];

/** @type {(value: number, low: number, high: number) => number} */
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
/** @type {(value: number) => string} */
const rounded = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });
/** @type {(root: ParentNode, selector: string) => HTMLElement[]} */
const all = (root, selector) => [.../** @type {NodeListOf<HTMLElement>} */ (root.querySelectorAll(selector))];

/** @typedef {HTMLElement & {shown?: string}} Root */

/** @param {{parentElement: HTMLElement, data: {html: string, name: string}, setTriggerValue: (name: string, value: number) => void}} component */
export default function ({ parentElement, data, setTriggerValue }) {
  /** @type {Root | null} */
  let root = parentElement.querySelector(".lesson-figure");
  if (!root) {
    root = parentElement.appendChild(document.createElement("div"));
    root.className = "lesson-figure";
  }
  if (root.shown !== data.html) {
    show(root, data.html, data.name);
  }
  const pick = (/** @type {Element} */ part) => {
    const target = part.closest("[data-pick]");
    if (target) setTriggerValue("pick", Number(target.getAttribute("data-pick")));
  };
  root.onclick = (event) => pick(/** @type {Element} */ (event.target));
  root.onkeydown = (event) => {
    const here = /** @type {HTMLElement} */ (event.target);
    const targets = {
      ArrowDown: here.nextElementSibling,
      ArrowUp: here.previousElementSibling,
      Enter: here,
      " ": here,
    };
    if (!here.dataset.pick || !(event.key in targets)) return;
    event.preventDefault();
    const target = /** @type {HTMLElement | null} */ (targets[/** @type {keyof typeof targets} */ (event.key)]);
    target?.focus();
    if (target) pick(target);
  };
}

/** @param {Root} root @param {string} html @param {string} name */
function show(root, html, name) {
  const focused = root.contains(document.activeElement) && document.activeElement?.getAttribute("data-pick");
  const scrolled = root.querySelector(".scroller")?.scrollTop ?? 0;
  root.innerHTML = root.shown = html;
  const scroller = root.querySelector(".scroller");
  const [chosen] = all(root, "[aria-selected=true]");
  if (scroller && chosen) {
    const lowest = chosen.offsetTop + chosen.offsetHeight - scroller.clientHeight;
    scroller.scrollTop = clamp(scrolled, lowest, chosen.offsetTop - chosen.offsetHeight);
  }
  if (focused) all(root, `[data-pick="${focused}"]`).at(0)?.focus({ preventScroll: true });
  if (root.querySelector(".clock")) startClock(root);
  const diagram = root.querySelector("svg.diagram");
  if (diagram) addTools(root, diagram, name);
}

/** @param {Root} root @param {Element} diagram @param {string} name */
function addTools(root, diagram, name) {
  const tools = root.appendChild(document.createElement("div"));
  tools.className = "tools";
  const add = (/** @type {string} */ textContent, /** @type {() => void} */ onclick) =>
    tools.append(Object.assign(document.createElement("button"), { type: "button", textContent, onclick }));
  add("SVG", () => {
    const href = URL.createObjectURL(new Blob([standalone(root, diagram)], { type: "image/svg+xml" }));
    Object.assign(document.createElement("a"), { href, download: `${name}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  });
  if (document.fullscreenEnabled) {
    add("Full screen", () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen()));
  }
}

/**
 * The diagram as it stands, in the light theme. Its looks become attributes, which any drawing program reads.
 * @param {Root} root @param {Element} diagram
 */
function standalone(root, diagram) {
  const copy = /** @type {Element} */ (diagram.cloneNode(true));
  const parts = all(copy, SHAPES);
  root.style.colorScheme = "light";
  all(diagram, SHAPES).forEach((original, index) => {
    const [style, part] = [getComputedStyle(original), /** @type {Element} */ (parts[index])];
    const isText = part.tagName === "text";
    for (const look of isText ? [...LOOKS, ...TEXT_LOOKS] : LOOKS) {
      part.setAttribute(look, style.getPropertyValue(look).replaceAll("px", ""));
    }
    part.removeAttribute("style");
    if (isText) part.setAttribute("dy", "0.35em");
  });
  root.style.colorScheme = "";
  // Captions may reach a little beyond the sheet.
  const [, , width = 0, height = 0] = (copy.getAttribute("viewBox") ?? "").split(" ").map((n) => +n + 2 * MARGIN);
  copy.setAttribute("viewBox", `${-MARGIN} ${-MARGIN} ${width} ${height}`);
  copy.setAttribute("width", `${width}`);
  copy.setAttribute("height", `${height}`);
  copy.setAttribute("font-family", "'Source Sans 3', 'Segoe UI', Arial, sans-serif");
  copy.insertAdjacentHTML(
    "afterbegin",
    `<rect x="${-MARGIN}" y="${-MARGIN}" width="100%" height="100%" fill="white"/>`,
  );
  return new XMLSerializer().serializeToString(copy);
}

/** @param {Root} root */
function startClock(root) {
  const [clock] = all(root, ".clock");
  const [button, slider, readout] = /** @type {[HTMLElement, HTMLInputElement, HTMLElement]} */ ([...clock.children]);
  const end = Number(slider.max);
  const horizon = Number(clock.dataset.horizon);
  let position = Number(slider.value);
  let playing = false;

  const draw = () => {
    const now = (horizon * position) / end;
    let sent = 0;
    let safe = 0;
    for (const chain of all(root, ".chain")) {
      const [rate, time] = [Number(chain.dataset.rate), Number(chain.dataset.time)];
      sent += rate * Math.min(now, horizon - time);
      safe += rate * Math.max(now - time, 0);
      for (const band of all(chain, ".band")) {
        band.style.strokeDasharray = blocks(band, now, horizon - time, Number(clock.dataset.batch)).join(" ");
      }
    }
    const time = now.toLocaleString("en", { maximumSignificantDigits: 4 }) + clock.dataset.unit;
    readout.textContent = `Time ${time}: ${rounded(Math.max(sent - safe, 0))} on the road, ${rounded(safe)} safe`;
    slider.setAttribute("aria-valuetext", time);
    button.textContent = playing ? "Pause" : "Play";
  };
  let frame = 0;
  /** @type {(before?: number) => FrameRequestCallback} */
  const advance = (before) => (time) => {
    if (!playing || !clock.isConnected) return;
    position = Math.min(position + (end * (time - (before ?? time))) / (1000 * PLAY_SECONDS), end);
    slider.valueAsNumber = position;
    playing = position < end;
    draw();
    frame = requestAnimationFrame(advance(time));
  };
  let touched = false;
  button.onclick = () => {
    playing = !playing;
    if (playing && (!touched || position >= end)) position = 0;
    touched = true;
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(advance());
    draw();
  };
  slider.oninput = () => {
    [position, playing, touched] = [Number(slider.value), false, true];
    draw();
  };
  draw();
}

/**
 * The dash pattern that puts each repeat of a chain where it is on one arc, whose length counts as 1.
 * @param {HTMLElement} band @param {number} now @param {number} lastDeparture @param {number} batch
 */
function blocks(band, now, lastDeparture, batch) {
  const [reached, time] = [Number(band.dataset.reached), Number(band.dataset.time)];
  const place = (/** @type {number} */ departure) => clamp((now - departure - reached) / (time || 1e-12), 0, 1);
  const dashes = [0];
  let drawn = 0;
  for (let repeat = Math.ceil(lastDeparture / batch - 1e-9) - 1; repeat >= 0; repeat--) {
    const rear = place(Math.min((repeat + BLOCK_SHARE) * batch, lastDeparture));
    const nose = place(repeat * batch);
    if (nose > rear) {
      dashes.push(rear - drawn, nose - rear);
      drawn = nose;
    }
  }
  return [...dashes, 2];
}
