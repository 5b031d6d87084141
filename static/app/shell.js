// What runs on every page: the connection and its warning, the alarms, the banner and the bar.

import { startSound } from "./alarms/sound.js";
import { startAlarms } from "./alarms/strip.js";
import { startAnnouncementBanner } from "./components/announcement-banner.js";
import { showCount, startMenus, startThemeSwitch } from "./components/menus.js";
import { updateCountdowns } from "./components/times.js";
import { byId } from "./core/dom.js";
import { page } from "./core/page.js";
import { boardOf, connections, onAnyChange } from "./live/boards.js";
import { showConnection } from "./live/indicator.js";
import { stayAwake } from "./live/stay-awake.js";
import { onTick } from "./live/ticker.js";

const SIGNED_IN_USER = "statusboard user";
// These screens need no banner.
const LIST_ANNOUNCEMENTS = ["announcements", "overview"];

function showNavigationCounts() {
  const board = boardOf(page.region);
  showCount("desk", board?.queue?.length);
  showCount("incidents", board?.incidents?.length);
}

/** Tell the style sheets where the header is, which alarms change, for what stands below it. */
function trackHeader() {
  const header = byId("header");
  const measure = () => {
    const { height, bottom } = header.getBoundingClientRect();
    document.documentElement.style.setProperty("--header-height", `${height}px`);
    document.documentElement.style.setProperty("--header-bottom", `${bottom}px`);
  };
  new ResizeObserver(() => requestAnimationFrame(measure)).observe(header);
  document.addEventListener("scroll", measure, { passive: true });
  measure();
}

/** Reload when someone else signs in from another tab, so that a page never shows the wrong name. */
function followSignIn() {
  try {
    localStorage.setItem(SIGNED_IN_USER, String(page.user));
  } catch {
    return;
  }
  window.addEventListener("storage", ({ key, newValue }) => {
    if (key === SIGNED_IN_USER && newValue !== String(page.user)) location.reload();
  });
}

startMenus();
startThemeSwitch();
trackHeader();
if (page.user) followSignIn();
if (connections.size) {
  onTick(showConnection);
  onTick(updateCountdowns);
  // A board counts as live only once every listener has drawn it.
  onAnyChange(() => queueMicrotask(showConnection));
}
if (page.watched.length) {
  onAnyChange(showNavigationCounts);
  startSound();
  startAlarms();
  if (!LIST_ANNOUNCEMENTS.includes(page.screen)) startAnnouncementBanner();
  stayAwake();
}
