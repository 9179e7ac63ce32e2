// Streamlit builds a chart anew whenever it changes, which leaves it blank for a moment. A click in that
// moment is passed on once the points are back. (No less-than sign: Streamlit drops a script that has one.)
{
  const CHART = "[class*=st-key-chart-]";
  const POINT = ".mark-symbol.role-mark path";
  const PATIENCE_MS = 2000;

  /** @type {Element | null} */
  let pressed = null;
  let wasBlank = false;
  let presses = 0;

  /** @param {PointerEvent} event */
  const chartAt = (event) => document.elementFromPoint(event.clientX, event.clientY)?.closest(CHART);

  /** @param {PointerEvent} event */
  const press = (event) => {
    presses += 1;
    const chart = event.button ? null : chartAt(event);
    pressed = chart && event.target instanceof Element ? event.target : null;
    wasBlank = !chart?.querySelector(POINT);
  };

  /** @param {PointerEvent} event */
  const release = async (event) => {
    if (!pressed || (pressed.isConnected && !wasBlank)) return;
    const { clientX, clientY } = event;
    const [latest, until] = [presses, performance.now() + PATIENCE_MS];
    while (latest === presses && until > performance.now()) {
      await new Promise(requestAnimationFrame);
      const point = document.elementFromPoint(clientX, clientY)?.closest(`${CHART} ${POINT}`);
      if (point) return point.dispatchEvent(new MouseEvent("click", { bubbles: true, clientX, clientY }));
    }
  };

  // The script runs again whenever the user comes back from another page.
  if (!document.body.dataset.earlyClicks) {
    document.body.dataset.earlyClicks = "on";
    document.addEventListener("pointerdown", press, true);
    document.addEventListener("pointerup", release, true);
  }
}
