// Follows the page between light and dark, which the server is not told about.

const OWN = {
  light: { land: "#f7f8f9", glow: "#cdbcff", water: "#cfe4f1", river: "#bcd9ec" },
  dark: { land: "#141a21", glow: "#5b45a8", water: "#102c42", river: "#17405e" },
};

/**
 * The current colours, kept up to date in place and as CSS variables.
 * @param {Record<ThemeName, Palette>} palettes @param {() => void} changed
 */
export function followTheme(palettes, changed) {
  const theme = /** @type {Theme} */ ({ tiles: false });
  const update = () => {
    const [red, green, blue] = (getComputedStyle(document.body).color.match(/[\d.]+/g) ?? []).map(Number);
    const name = red + green + blue > 384 ? "dark" : "light";
    if (name === theme.name) return false;
    const colours = { ...palettes[name], ...OWN[name] };
    Object.assign(theme, colours, { name });
    for (const [role, colour] of Object.entries(colours)) document.body.style.setProperty(`--${role}`, colour);
    document.body.dataset.theme = name;
    return true;
  };
  update();
  Streamlit.events.addEventListener(Streamlit.RENDER_EVENT, () => update() && changed());
  return theme;
}
