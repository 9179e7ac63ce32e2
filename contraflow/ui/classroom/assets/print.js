// A button that prints the page.

/** @param {{parentElement: HTMLElement}} component */
export default function ({ parentElement }) {
  if (parentElement.querySelector("button")) return;
  const button = parentElement.appendChild(document.createElement("button"));
  Object.assign(button, { type: "button", textContent: "Print, or save as PDF", onclick: () => window.print() });
}
