// Numbers and times, as the rest of the page writes them.

const ROUND_MINUTES = [1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 360, 720];

/** @param {number} value */
export function figure(value) {
  return value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) >= 100 ? 0 : 2 });
}

/** @param {number} amount */
export function vehicles(amount) {
  const text = figure(amount >= 10 ? Math.round(amount) : Number(amount.toPrecision(2)));
  return `${text} vehicle${text === "1" ? "" : "s"}`;
}

/** @param {Roads} roads @param {number} time */
export function duration(roads, time) {
  if (!roads.road_units) return figure(time);
  const whole = time < 600 ? Math.round(time) : 60 * Math.round(time / 60);
  const parts = Object.entries({ h: Math.floor(whole / 3600), min: Math.floor(whole / 60) % 60, s: whole % 60 });
  return parts.flatMap(([unit, amount]) => (amount ? `${amount} ${unit}` : [])).join(" ") || "0 min";
}

/** The next round number: 1, 2 or 5 and zeros. @param {number} value */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return [1, 2, 5].map((digit) => digit * power).find((round) => round >= value) ?? 10 * power;
}

/**
 * Splits times into at most `most` bands with round edges.
 * @param {Roads} roads @param {number[]} times @param {number} most
 */
export function timeBands(roads, times, most) {
  const low = times.reduce((least, time) => Math.min(least, time), Infinity);
  const high = times.reduce((largest, time) => Math.max(largest, time), 0);
  const edgesBy = (/** @type {number} */ step) =>
    Array.from({ length: most }, (_, index) => (Math.floor(low / step) + 1 + index) * step).filter(
      (edge) => edge < high,
    );
  const minutes = roads.road_units ? ROUND_MINUTES.find((each) => edgesBy(60 * each).length < most) : undefined;
  const edges = edgesBy(minutes ? 60 * minutes : roundUp((high - low) / (most - 1) || 1));
  return {
    labels: [...edges, high].map((edge) => duration(roads, edge)),
    bandOf: (/** @type {number} */ time) => edges.filter((edge) => time > edge).length,
  };
}
