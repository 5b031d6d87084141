// A crew's phone: where to go, and then one large button for each stage of the run.

import { AdvicePanel } from "./ambulances/advice.js";
import { NEXT, askToSetOut, destinationOf, reportStage, standing } from "./ambulances/runs.js";
import { page } from "./api.js";
import { badges, neighbourChips } from "./chips.js";
import { now } from "./clock.js";
import { button, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { stored } from "./memory.js";
import { banner } from "./panels.js";
import { chime } from "./sound.js";

const field = document.getElementById("unit");
const remembered = stored("unit", "");
const unit = () => field.value.toUpperCase().split(/\s+/).filter(Boolean).join(" ");
const squeezed = (callSign) => callSign.replaceAll(" ", "");
const ownRun = () => board.offloads.findLast((run) => squeezed(run.unit) === squeezed(unit()));
// A unit that still has its patient is redirected, and does not begin another run.
const advice = new AdvicePanel(document.getElementById("advice"), () => ({ unit: unit(), reference: ownRun()?.transferred ? undefined : ownRun()?.reference }));
let board = null;
let shown = { run: null, warning: "" };
let turnedAwayFrom = null;

/** The destination has closed, or has begun to turn anyone away since the unit set out. */
function turnOfEvents(run, { name, state, row, neighbor }) {
  if (state === "closed" || state === "unconfirmed") return `${name} is closed. Check the advice below.`;
  if (neighbor) return state === "diverting" ? `${name} is diverting. Check the advice below.` : "";
  const keys = row.statuses.filter(({ honoured }) => honoured).map(({ status, since }) => ({ since, ...board.legend.find(({ slug }) => slug === status) }));
  const isNews = (key) => key.slug === row.availability.shut_by || (key.turns_away !== "nobody" && Date.parse(key.since) > Date.parse(run.en_route));
  const fresh = keys.filter((key) => !run.diverting.includes(key.name) && isNews(key));
  return fresh.length ? `${name} is now on ${fresh.map((key) => key.name).join(" and ")}. Check the advice below.` : "";
}

function warningFor(run, hospital) {
  if (run.stage === "en-route") return turnOfEvents(run, hospital);
  // The plan's steps for a long wait apply only at its own hospitals.
  if (!hospital.row) return "";
  const waited = run.stage === "arrived" ? (now() - Date.parse(run.arrived)) / 60_000 : -1;
  return board.ladder.findLast(({ minutes }) => waited >= minutes)?.message ?? "";
}

function runCard(run, { name, row, neighbor }, warning) {
  const { stage, label } = NEXT[run.stage];
  const others = run.stage === "en-route" && [
    button("Change the destination", () => askToSetOut(board, { unit: run.unit, reference: run.reference }), "quiet"),
    button("Call it off", reportStage(run, "cancelled"), "quiet"),
  ];
  const moveOn = () => {
    turnedAwayFrom = run.arrived;
    render();
    document.getElementById("asking").scrollIntoView();
  };
  return el(
    "section.card",
    { "data-key": run.number },
    el("div.headline", { "data-colour": "blue" }, el("span", {}, run.unit), el("strong", {}, name), el("span", {}, standing(run))),
    el(
      "div.item",
      {},
      el("div.line", {}, row ? [badges(board, row).map(({ badge }) => badge), row.phone] : neighbourChips(neighbor)),
      warning && banner("yellow", warning, ""),
      button(label, reportStage(run, stage), "primary.large"),
      el("div.buttons", {}, others, run.stage === "arrived" && button("Go elsewhere", moveOn, "quiet"), el("a.button.quiet", { href: `/regions/${page.region}/offloads/` }, "Correct a time")),
    ),
  );
}

function render() {
  if (!board) return;
  const run = ownRun();
  const hospital = run && destinationOf(board, run);
  const warning = run ? warningFor(run, hospital) : "";
  if (warning && warning !== shown.warning) chime();
  if (shown.run && !run) advice.reset();
  if (run && run.number !== shown.run) scrollTo(0, 0);
  shown = { run: run?.number, warning };
  paint("run", run && runCard(run, hospital, warning));
  document.getElementById("asking").hidden = Boolean(run?.transferred || (run?.arrived && run.arrived !== turnedAwayFrom));
}

field.value = remembered.get();
field.oninput = () => {
  remembered.set(field.value);
  render();
};
setInterval(render, 5000);

watchBoard((next) => {
  board = next;
  advice.follow(board);
  render();
});
