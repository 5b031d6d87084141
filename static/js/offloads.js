// The runs, for following them, mending their times and reviewing those to a diverting hospital.

import { NEXT, reportStage } from "./ambulances/runs.js";
import { ownSlugs, page, read } from "./api.js";
import { chip } from "./chips.js";
import { clockTime, elapsed, length } from "./clock.js";
import { button, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { ask } from "./requests.js";

const PAGE = 100;
const STAGES = [["en-route", "en_route", "Set out"], ["arrived", "arrived", "Arrived"], ["transferred", "transferred", "Transferred"], ["in-service", "in_service", "In service"]];
const FLAGS = { "never-cleared": "Never cleared", "time-missing": "A time is missing", "out-of-order": "Times out of order", "too-long": "Too long to believe", duplicate: "Reported twice" };
const form = document.getElementById("filters");
const reportsAll = page.oversees || page.role === "crew";
let board = null;
let before = "";
let asked = 0;

function correct(run) {
  const stages = STAGES.filter(([stage]) => reportsAll || stage === "transferred");
  ask({
    title: `Correct a time of ${run.unit}`,
    fields: [
      { name: "stage", label: "Stage", type: "choice", choices: stages.map(([stage, key, label]) => [stage, `${label}: ${run[key] ? clockTime(run[key]) : "no time"}`]) },
      { name: "time", label: "The right time", type: "time", hint: "On the region's clock. Leave it blank if it has not happened." },
      { name: "reason", label: "Reason", suggestions: ["Tapped late", "Tapped by mistake"] },
    ],
    confirm: "Correct it",
    previewed: false,
    change: (values) => ({ path: `offloads/${run.number}/corrections/`, body: { ...values, time: values.time || null } }),
  });
}

function item(run) {
  const underWay = board.offloads.some(({ number }) => number === run.number);
  const times = STAGES.filter(([, key]) => run[key]).map(([, key, label]) => `${label} ${clockTime(run[key])}`);
  const waited = run.minutes !== null ? `waited ${length(Math.round(run.minutes))}` : underWay && run.stage === "arrived" && ["waiting ", elapsed(run.arrived)];
  const next = underWay && reportsAll && NEXT[run.stage];
  return el(
    "li.item.compact",
    { "data-key": run.number },
    el("div.line", {}, el("strong", {}, `${run.unit} to ${run.facility_name}`), run.flag && chip(FLAGS[run.flag], "yellow", "unknown"), el("span.when", {}, run.stage === "cancelled" ? "called off" : waited)),
    run.diverting.length > 0 && el("p", {}, `It was on ${run.diverting.join(" and ")}. `, run.reason ? `Reason: ${run.reason}` : el("span.urgent", {}, "No reason was given.")),
    run.diverting.length === 0 && run.reason && el("p", {}, `Reason: ${run.reason}`),
    el(
      "div.spread",
      {},
      el("small", {}, times.join(" · ")),
      el("div.buttons", {}, next && button(next.label, reportStage(run, next.stage), "small"), (reportsAll || ownSlugs.includes(run.facility)) && button("Correct", () => correct(run), "quiet.small")),
    ),
  );
}

async function load() {
  const mine = ++asked;
  const query = new URLSearchParams([...new FormData(form), ["before", before]].filter(([, value]) => value));
  const runs = await read(`offloads/?${query}`).catch(() => null);
  if (mine !== asked) return;
  if (!runs) return paint("runs", el("p.outcome.refused.spread", {}, "The runs could not be read.", button("Try again", load, "small")));
  const turn = (label, number) => button(label, () => turnTo(number));
  const none = el("li.item.muted", {}, "There are none. Crews report runs on their phones, or a dispatch system posts them.");
  paint("runs", el("ul.card.items", {}, runs.length ? runs.map(item) : none), el("div.buttons", {}, before && turn("Newest", ""), runs.length === PAGE && turn("Older", runs.at(-1).number)));
}

function turnTo(number) {
  before = number;
  load();
}

function offerNeighbors() {
  const select = form.elements.facility;
  const offered = new Set([...select.options].map(({ value }) => value));
  for (const { slug, name } of board.neighbours) if (!offered.has(slug)) select.append(el("option", { value: slug }, name));
}

form.onchange = () => turnTo("");

watchBoard((next) => {
  const changed = next.revision !== board?.revision;
  board = next;
  offerNeighbors();
  if (changed) load();
});
