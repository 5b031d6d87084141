// A page's feeds, and the warning that it gives when any of them cannot be trusted.

import { page } from "./api.js";
import { exactTime, tick, useZone } from "./clock.js";
import { el, paint } from "./dom.js";
import { Feed } from "./feed.js";

// Worst first.
const LABELS = { ended: "Signed out", stale: "Not live", starting: "Connecting", polling: "Live, polling", live: "Live" };

// Only their pages need sound for it, and say so when it is off.
const alarm = page.own ? await import("./alarm.js") : null;
let feeds = [];
let advice = "Use phone or radio.";

/**
 * Calls `show(boards, news)` on every change. A board comes with its neighbours and who is
 * connected; `news` is the events that have just happened.
 */
export function watchBoards(regions, show, options = {}) {
  const draw = (news) => {
    const boards = feeds.filter((feed) => feed.board).map((feed) => ({ ...feed.board, ...feed.surroundings }));
    if (!boards.length) return;
    useZone(boards[0].region.time_zone);
    show(boards, news);
    useZone(boards[0].region.time_zone);
    alarm?.watchOwnHospitals(boards[0]);
    queueMicrotask(showConnection);
  };
  advice = options.advice ?? advice;
  feeds = regions.map((region) => new Feed(region, draw, options.publicRoot));
  setInterval(showConnection, 1000);
  // Ages, and words that depend on the day, go out of date with no change to the board.
  setInterval(draw, 60_000, []);
  document.addEventListener("visibilitychange", showConnection);
  document.addEventListener("changed", () => feeds[0].refresh());
}

export const watchBoard = (show, options) => watchBoards([page.region], ([board], news) => show(board, news), options);

function showConnection() {
  for (const feed of feeds) feed.checkSocket();
  const state = Object.keys(LABELS).find((name) => feeds.some((feed) => feed.state === name));
  if (feeds.some((feed) => feed.board)) tick();
  page.connection = state;
  paint("connection", LABELS[state]);
  if (state === "stale" || state === "ended") paint("stale", warning(state));
}

function warning(state) {
  const failing = feeds.filter((feed) => feed.state === state);
  const names = failing.length < feeds.length ? `${failing.map((feed) => feed.board?.region.name ?? feed.region).join(", ")}: ` : "";
  const lastGood = failing.every((feed) => feed.good) && Math.min(...failing.map((feed) => feed.good.server));
  const since = lastGood ? `What you see is from ${exactTime(lastGood)} and may be wrong.` : "No status has arrived.";
  if (state === "stale") return [el("strong", {}, "Not live"), el("span", {}, `${names}${since} ${advice} This page keeps trying.`)];
  if (feeds[0].isPublic) return [el("strong", {}, "Not live"), el("span", {}, `This board has been taken down. ${advice}`)];
  const remedy = page.token ? "Its display link has been revoked." : el("a", { href: location.href }, "Sign in again");
  return [el("strong", {}, "Signed out"), el("span", {}, `${names}${since} `, remedy)];
}
