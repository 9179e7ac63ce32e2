// Shows HTML from the server, reports what is picked in it, and runs its clock if it has one.

const PLAY_SECONDS = 10;
// Each repeat is drawn a little short, so that one can be told from the next.
const BLOCK_SHARE = 0.88;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const rounded = (value) => value.toLocaleString("en", { maximumFractionDigits: 1 });

export default function ({ parentElement, data, setTriggerValue }) {
  let root = parentElement.querySelector(".lesson-figure");
  if (!root) {
    root = parentElement.appendChild(document.createElement("div"));
    root.className = "lesson-figure";
  }
  if (root.shown !== data.html) {
    show(root, data.html);
  }
  const pick = (event) => {
    const target = event.target.closest("[data-pick]");
    if (target) setTriggerValue("pick", Number(target.dataset.pick));
  };
  root.onclick = pick;
  root.onkeydown = (event) => {
    const neighbour = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
    if (!event.target.dataset.pick || !(neighbour || event.key === "Enter" || event.key === " ")) return;
    event.preventDefault();
    const target = neighbour ? event.target[neighbour] : event.target;
    target?.focus();
    if (target) pick({ target });
  };
}

function show(root, html) {
  const focused = root.contains(document.activeElement) && document.activeElement.dataset.pick;
  const scrolled = root.querySelector(".scroller")?.scrollTop ?? 0;
  root.innerHTML = root.shown = html;
  const scroller = root.querySelector(".scroller");
  const chosen = root.querySelector("[aria-selected=true]");
  if (scroller && chosen) {
    const lowest = chosen.offsetTop + chosen.offsetHeight - scroller.clientHeight;
    scroller.scrollTop = clamp(scrolled, lowest, chosen.offsetTop - chosen.offsetHeight);
  }
  if (focused) root.querySelector(`[data-pick="${focused}"]`)?.focus({ preventScroll: true });
  if (root.querySelector(".clock")) startClock(root);
  if (root.querySelector(".diagram") && document.fullscreenEnabled) addFullScreenButton(root);
}

function addFullScreenButton(root) {
  const button = root.appendChild(document.createElement("button"));
  Object.assign(button, { type: "button", className: "enlarge", textContent: "Full screen" });
  button.onclick = () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen());
}

function startClock(root) {
  const clock = root.querySelector(".clock");
  const [button, slider, readout] = clock.children;
  const horizon = Number(clock.dataset.horizon);
  let position = Number(slider.value);
  let playing = false;

  const draw = () => {
    const now = (horizon * position) / slider.max;
    let sent = 0;
    let safe = 0;
    for (const chain of root.querySelectorAll(".chain")) {
      const [rate, time] = [Number(chain.dataset.rate), Number(chain.dataset.time)];
      sent += rate * Math.min(now, horizon - time);
      safe += rate * Math.max(now - time, 0);
      for (const band of chain.querySelectorAll(".band")) {
        band.style.strokeDasharray = blocks(band, now, horizon - time, Number(clock.dataset.batch)).join(" ");
      }
    }
    const time = now.toLocaleString("en", { maximumSignificantDigits: 4 }) + clock.dataset.unit;
    readout.textContent = `Time ${time}: ${rounded(Math.max(sent - safe, 0))} on the road, ${rounded(safe)} safe`;
    slider.setAttribute("aria-valuetext", time);
    button.textContent = playing ? "Pause" : "Play";
  };
  let frame;
  const advance = (before) => (time) => {
    if (!playing || !clock.isConnected) return;
    position = Math.min(position + (slider.max * (time - (before ?? time))) / (1000 * PLAY_SECONDS), slider.max);
    slider.value = position;
    playing = position < slider.max;
    draw();
    frame = requestAnimationFrame(advance(time));
  };
  let touched = false;
  button.onclick = () => {
    playing = !playing;
    if (playing && (!touched || position >= slider.max)) position = 0;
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

// The dash pattern that puts each repeat of a chain where it is on one arc, whose length counts as 1.
function blocks(band, now, lastDeparture, batch) {
  const [reached, time] = [Number(band.dataset.reached), Number(band.dataset.time)];
  const place = (departure) => clamp((now - departure - reached) / (time || 1e-12), 0, 1);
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
