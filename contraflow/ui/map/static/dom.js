/**
 * An element with attributes, listeners and children. Strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | (() => unknown)>} attributes
 * @param {(Node | string)[]} children
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else made.setAttribute(name, `${value}`);
  }
  made.append(...children);
  return made;
}

/**
 * Lays an element over a corner of the map, without letting its clicks through.
 * @param {L.Map} map @param {L.ControlPosition} position @param {HTMLElement} content
 */
export function addControl(map, position, content) {
  L.DomEvent.disableClickPropagation(content);
  Object.assign(new L.Control({ position }), { onAdd: () => content }).addTo(map);
  return content;
}

/**
 * What the browser remembers. It may refuse to, which only costs the memory.
 * @param {"localStorage" | "sessionStorage"} storage @param {string} key @param {unknown} [value]
 */
export function remembered(storage, key, value) {
  try {
    if (value !== undefined) window[storage].setItem(key, JSON.stringify(value));
    return JSON.parse(window[storage].getItem(key) ?? "null");
  } catch {
    return null;
  }
}
