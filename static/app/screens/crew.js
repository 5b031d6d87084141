// A crew's phone: where to go, and then one large button for each stage of the run.

import { runWarning } from "../alarms/crew.js";
import { AdvicePanel } from "../components/advice.js";
import { button, callButton, directionsButton, linkButton } from "../components/basics.js";
import { formButton } from "../components/form-dialog.js";
import { destinationComment } from "../components/measure-values.js";
import { act } from "../components/receipt.js";
import {
  alertTag,
  callSign,
  destinationOf,
  goEnRoute,
  NEXT_STAGE,
  ownRun,
  reportStage,
  runProgress,
} from "../components/runs.js";
import { chipsOf, neighborChips } from "../components/status.js";
import { byId, el, paint } from "../core/dom.js";
import { page, pageUrl } from "../core/page.js";
import { boardOf, watchBoard } from "../live/boards.js";

const REST = 1_500;
const ETA_CHOICES = [5, 10, 15, 20, 30];
const unitField = /** @type {HTMLInputElement} */ (byId("unit"));
const advice = new AdvicePanel(byId("advice"), currentRun);
/** @type {number | undefined} */
let shownRun;
/** @type {string | undefined} */
let shownStage;
let restsUntil = 0;
/**
 * The arrival at a hospital from which the crew has chosen to move on.
 * @type {string | null}
 */
let movingOnFrom = null;

/** Name the unit and, if it still has its patient, the run that new advice would redirect. */
function currentRun() {
  const board = boardOf(page.region);
  const run = board && ownRun(board);
  const unit = unitField.value.toUpperCase().split(/\s+/).filter(Boolean).join(" ");
  return { unit, reference: run && !run.transferred ? run.reference : undefined };
}

/**
 * @param {string} label
 * @param {Child} buttons
 */
function choiceGroup(label, buttons) {
  return el(
    "div.control",
    { role: "group", "aria-label": label },
    el("strong", {}, label),
    el("div.buttons.fill", {}, buttons),
  );
}

/**
 * Let a crew tell the ED when it will arrive, and with what.
 * @param {Board} board
 * @param {Run} run
 */
function notifyControls(board, run) {
  /** @param {object} news */
  const tell = (news) => {
    const body = {
      reference: run.reference,
      unit: run.unit,
      facility: run.facility,
      stage: "en-route",
      ...news,
    };
    return act({ path: "offloads/", body }, { quiet: true, tap: JSON.stringify(news) });
  };
  const etas = ETA_CHOICES.map((minutes) =>
    button(`${minutes}m`, () => tell({ eta_minutes: minutes }), "small"),
  );
  const alerts = board.region.inbound_alerts.map((alert) => {
    const isOn = run.alert === alert;
    const toggle = button(alert, () => tell({ alert: isOn ? "" : alert }), "small");
    toggle.setAttribute("aria-pressed", String(isOn));
    return toggle;
  });
  return [
    choiceGroup("Send your ETA", etas),
    alerts.length > 0 && choiceGroup("Alert the ED", alerts),
  ];
}

/**
 * @param {Board} board
 * @param {Run} run
 */
function otherActions(board, run) {
  const { unit, reference } = run;
  const moveOn = () => {
    movingOnFrom = run.arrived;
    render();
    byId("asking").scrollIntoView();
  };
  return [
    run.stage === "en-route" && [
      button("Change destination", () => goEnRoute(board, { unit, reference }), "quiet"),
      formButton(
        "Cancel transport",
        () => ({
          intro: `${run.facility_name} will no longer expect ${unit}.`,
          confirm: "Yes, cancel it",
          dismiss: "Keep transport",
          previewed: false,
          quiet: true,
          change: () => ({ path: "offloads/", body: { reference, unit, stage: "cancelled" } }),
        }),
        "quiet",
      ),
    ],
    run.stage === "arrived" && button("Go elsewhere", moveOn, "quiet"),
    linkButton("Correct a time", pageUrl(page.region, "offloads/"), "quiet"),
  ];
}

/**
 * Make the button for the next stage. It rests for a moment after taking the last one's place, so
 * that a second tap in a moving ambulance does not record an offload of no time.
 * @param {Board} board
 * @param {Run} run
 */
function stageButton(board, run) {
  const next = NEXT_STAGE[run.stage];
  if (!next) return null;
  if (shownStage && shownStage !== run.stage) {
    restsUntil = performance.now() + REST;
    setTimeout(render, REST + 50);
  }
  const node = button(next.label, () => reportStage(board, run, next.stage), "primary.large");
  node.toggleAttribute("disabled", performance.now() < restsUntil);
  return node;
}

/**
 * @param {Board} board
 * @param {Run} run
 */
function runCard(board, run) {
  const { name, facility, neighbor } = destinationOf(board, run);
  const place = facility ?? neighbor;
  const warning = runWarning(board, run);
  const enRoute = run.stage === "en-route";
  const chips = facility
    ? chipsOf(board, facility)
    : neighborChips(neighbor ?? { open: null, state: null, statuses: [] });
  return el(
    "section.card",
    { "data-key": run.number },
    el(
      "div.headline",
      { "data-colour": "blue" },
      el("span", {}, run.unit, " ", alertTag(run)),
      el("strong", {}, name),
      el("span", {}, place?.address),
      el("span", {}, runProgress(run)),
    ),
    el(
      "div.item",
      {},
      el("div.line", {}, chips),
      warning && el("p.outcome.pending", { "data-key": "warning" }, warning),
      destinationComment(facility),
      stageButton(board, run),
      el(
        "div.buttons.fill",
        {},
        enRoute && place && directionsButton(place),
        callButton(facility?.phone),
      ),
      // A neighbor's staff do not see this region's runs.
      enRoute && facility && notifyControls(board, run),
      el("div.buttons", {}, otherActions(board, run)),
    ),
  );
}

function render() {
  const board = boardOf(page.region);
  if (!board) return;
  const run = ownRun(board);
  if (shownRun && !run) advice.reset();
  if (run && run.number !== shownRun) scrollTo(0, 0);
  shownRun = run?.number;
  paint("run", run && runCard(board, run));
  shownStage = run?.stage;
  const settled = run?.transferred || (run?.arrived && run.arrived !== movingOnFrom);
  byId("asking").hidden = Boolean(settled);
  advice.follow(board);
}

unitField.value = callSign.get();
unitField.oninput = () => {
  callSign.set(unitField.value);
  render();
};
watchBoard(render);
