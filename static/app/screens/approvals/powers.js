// What the plan lets a dispatcher or duty officer do to the whole region.

import { card } from "../../components/basics.js";
import { detailTexts } from "../../components/facility-notes.js";
import { formButton } from "../../components/form-dialog.js";
import { chip } from "../../components/status.js";
import { deadline } from "../../components/times.js";
import {
  departmentsOf,
  facilityOf,
  flagsOf,
  nameWithKind,
  scopeName,
  statusOf,
} from "../../core/board.js";
import { formatDuration, formatTime } from "../../core/clock.js";
import { el } from "../../core/dom.js";

/** @typedef {Schemas["Powers"]} Powers */

/**
 * @param {string} key
 * @param {Child} about
 * @param {Child} actions
 */
function item(key, about, actions) {
  return el("li.item", { "data-key": key }, about, el("div.buttons", {}, actions));
}

/**
 * @param {string} title
 * @param {HTMLElement[]} items
 */
function itemsCard(title, items) {
  return items.length > 0 && card(title, el("ul.items", {}, items));
}

/**
 * @param {boolean} required
 * @returns {Field}
 */
function reasonField(required) {
  return { name: "reason", label: "Reason", hint: "It goes into the log.", required };
}

/**
 * @param {Facility[]} facilities
 * @returns {Field}
 */
function hospitalField(facilities) {
  const choices = facilities.map((facility) => [facility.slug, nameWithKind(facility)]);
  return { name: "hospital", label: "Hospital", type: "choice", choices };
}

/**
 * @param {Board} board
 * @param {Powers} powers
 * @param {Condition} running
 */
function runningConditionItem(board, powers, running) {
  const { condition, scope, name, until } = running;
  const isOwn = !running.rule && powers.starts_conditions.some(({ slug }) => slug === condition);
  const end = formButton(`End ${name}`, () => ({
    fields: [reasonField(!isOwn)],
    change: (values) => ({ path: `conditions/${condition}/end/`, body: { ...values, scope } }),
  }));
  const when = until ? ["until ", deadline(until)] : `since ${formatTime(running.since)}`;
  const about = el(
    "div.line",
    {},
    chip(name, running.colour, "held"),
    scopeName(board, scope),
    el("span.when", {}, when),
  );
  return item(
    `${scope} ${condition}`,
    about,
    (isOwn || powers.ends_conditions.includes(condition)) && end,
  );
}

/**
 * @param {Board} board
 * @param {Powers} powers
 */
function conditionsCard(board, powers) {
  const idle = powers.starts_conditions.filter(
    ({ slug }) =>
      !board.conditions.some(({ condition, scope }) => condition === slug && scope === "region"),
  );
  const startable = idle.map(({ slug, name, description }) => {
    const declare = formButton(`Declare ${name}`, () => ({
      intro: description,
      fields: [reasonField(false)],
      change: (values) => ({ path: "conditions/", body: { ...values, condition: slug } }),
    }));
    return item(slug, el("p.muted", {}, description), declare);
  });
  const running = board.conditions.map((condition) =>
    runningConditionItem(board, powers, condition),
  );
  return itemsCard("Conditions", [...running, ...startable]);
}

/**
 * @param {Board} board
 * @param {string} slug
 */
function reservedStatusItem(board, slug) {
  const { name, description } = statusOf(board, slug);
  const set = formButton(`Set ${name}`, () => ({
    fields: [hospitalField(board.facilities), reasonField(false)],
    change: ({ hospital, reason }) => ({
      path: `facilities/${hospital}/statuses/`,
      body: { reason, status: slug },
    }),
  }));
  const holding = board.facilities.filter(({ statuses }) =>
    statuses.some(({ status }) => status === slug),
  );
  const ends = holding.map((facility) =>
    formButton(`End ${name} at ${facility.short_name}`, () => ({
      change: () => ({ method: "DELETE", path: `facilities/${facility.slug}/statuses/${slug}/` }),
    })),
  );
  return item(slug, el("p.muted", {}, description), [set, ends]);
}

/**
 * @param {Board} board
 * @param {number} longest In minutes.
 */
function forcedOpeningsCard(board, longest) {
  /** @param {FieldValue} hospital */
  const pathOf = (hospital) => `facilities/${hospital}/forced-opening/`;
  const force = formButton("Force a hospital open", () => ({
    fields: [
      hospitalField(departmentsOf(board)),
      {
        name: "minutes",
        label: "Minutes",
        type: "number",
        required: true,
        value: Math.min(longest, 60),
        hint: `At most ${formatDuration(longest)}.`,
      },
      reasonField(true),
    ],
    change: ({ hospital, minutes, reason }) => ({
      path: pathOf(hospital),
      body: { minutes, reason },
      preview: { path: pathOf(hospital), body: { minutes, reason: "Preview" } },
    }),
  }));
  const forced = board.facilities.filter((facility) => flagsOf(facility, "forced-open").length);
  const releases = forced.map((facility) =>
    formButton(`Release ${facility.short_name}`, () => ({
      change: () => ({ method: "DELETE", path: pathOf(facility.slug) }),
    })),
  );
  const about = el(
    "p.muted",
    {},
    "The hospital gets an alarm, and its requests are overridden meanwhile.",
  );
  return itemsCard("Forced openings", [item("force", about, [force, releases])]);
}

/**
 * @param {Board} board
 * @param {Rotation} rotation
 */
function rotationOrderCard(board, rotation) {
  const order = [...rotation.on_turn, ...rotation.diverting];
  const items = order.map((slug) => {
    const declared = facilityOf(board, slug)?.statuses.find(
      ({ status }) => status === rotation.status,
    );
    const others = order.filter((other) => other !== slug);
    const isOpen = rotation.on_turn.includes(slug);
    const name = scopeName(board, slug);
    const body = { order: isOpen ? [...others, slug] : [slug, ...others] };
    const move = formButton(isOpen ? `Let ${name} divert` : `Open ${name}`, () => ({
      change: () => ({ path: `rotations/${rotation.rule}/order/`, body }),
    }));
    const about = [
      el(
        "div.line",
        {},
        el("h3", {}, name),
        el("span.when", {}, isOpen ? "open for its turn" : "diverting"),
      ),
      el("p.muted", {}, detailTexts(declared?.details ?? []).join(" · ")),
    ];
    return item(slug, about, move);
  });
  return itemsCard(`${scopeName(board, rotation.sector)}: choose who diverts`, items);
}

/**
 * @param {Board} board
 * @param {Powers} powers
 */
export function powerCards(board, powers) {
  const reorderable = board.rotations.filter(
    ({ on_turn: onTurn, rule }) => onTurn.length && powers.reorders.includes(rule),
  );
  return [
    conditionsCard(board, powers),
    itemsCard(
      "Statuses that you set",
      powers.reserved_statuses.map((slug) => reservedStatusItem(board, slug)),
    ),
    reorderable.map((rotation) => rotationOrderCard(board, rotation)),
    powers.force_open_minutes !== null && forcedOpeningsCard(board, powers.force_open_minutes),
  ];
}
