// The bar's menus and counts. Each menu is a <details class="menu">, which opens with no script.

import { paint } from "../core/dom.js";

const THEME_COOKIE_SECONDS = 400 * 86_400;

/** @param {EventTarget | null} [except] Any menu around this stays open. */
function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!(except instanceof Node && menu.contains(except))) menu.removeAttribute("open");
  }
}

/** Close an open menu on Escape, or on a touch outside it. */
export function startMenus() {
  document.addEventListener("pointerdown", ({ target }) => closeMenus(target));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && closeMenus());
}

/** Switch between light and dark. The choice is a cookie, so the next page is drawn right at once. */
export function startThemeSwitch() {
  const choices = document.getElementById("theme");
  choices?.addEventListener("change", ({ target }) => {
    const theme = target instanceof HTMLInputElement ? target.value : "";
    document.documentElement.dataset.theme = theme;
    // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
    document.cookie = `theme=${theme}; path=/; max-age=${THEME_COOKIE_SECONDS}; samesite=lax`;
  });
}

/**
 * Put a count on the links to a page. Zero shows nothing.
 * @param {string} name
 * @param {number} [count]
 */
export function showCount(name, count) {
  for (const badge of document.querySelectorAll(`[data-count=${name}]`)) paint(badge, count || "");
}
