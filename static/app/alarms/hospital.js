// The alarms of hospital staff, about their own hospitals.

import { asSentence, button, linkButton } from "../components/basics.js";
import {
  askForCapacity,
  incidentTitle,
  overCapacity,
  recentIncidents,
  sayPatients,
  TRIAGE,
  transportsTo,
} from "../components/incidents.js";
import { act } from "../components/receipt.js";
import { answerButtons } from "../components/roll-call-answers.js";
import { endStatus, renewStatus, requestStatus } from "../components/status-requests.js";
import { deadline } from "../components/times.js";
import { facilityOf, flagsOf, scopeName, statusOf } from "../core/board.js";
import { formatTime, HOUR, now } from "../core/clock.js";
import { actsFor, page, pageUrl } from "../core/page.js";
import { staleAlarms } from "./stale-measures.js";

const NEWS_LASTS = 12 * HOUR;

/** @type {Record<Schemas["NewsItem"]["kind"], { level: Alarm["level"], title: string }>} */
const NEWS = {
  denied: { level: "warning", title: "Request denied." },
  lapsed: { level: "warning", title: "Request expired." },
  approved: { level: "notice", title: "Request approved." },
  expired: { level: "warning", title: "Status expired." },
  declared: { level: "warning", title: "Someone else set your status." },
  cleared: { level: "warning", title: "Someone else ended your status." },
  resumed: { level: "warning", title: "Your status is now in effect." },
  "incident-sent": { level: "critical", title: "Patients en route to you." },
  "incident-unsent": { level: "warning", title: "Transport canceled." },
  "incident-updated": { level: "warning", title: "Incident update." },
  "incident-closed": { level: "notice", title: "Stand down." },
};

/**
 * List a person's alarms as hospital staff.
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function hospitalAlarms(board, viewer) {
  const own = board.facilities.filter(({ slug }) => viewer.facilities.includes(slug));
  const alarms = own.flatMap((facility) => {
    const found = [
      ...incidentAlarms(board, facility),
      ...newsAlarms(board, facility),
      ...questionsFor(board, facility, viewer),
      ...deadlineAlarms(board, facility),
      ...staleAlarms(board, facility),
    ];
    const prefix = own.length > 1 ? `${facility.short_name}: ` : "";
    return found.map((alarm) => ({
      ...alarm,
      key: `${facility.slug} ${alarm.key}`,
      title: prefix + alarm.title,
    }));
  });
  return [...alarms, ...rollCallAlarms(board, viewer)];
}

/**
 * Make a button that posts to one of a hospital's routes.
 * @param {string} label
 * @param {Board} board
 * @param {Facility} facility
 * @param {string} route
 */
function postButton(label, board, facility, route) {
  const change = { region: board.region.slug, path: `facilities/${facility.slug}/${route}/` };
  return button(label, () => act(change, { quiet: true }));
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Alarm[]}
 */
function incidentAlarms(board, facility) {
  return board.incidents.flatMap((incident) => {
    const offer = incident.facilities.find(({ slug }) => slug === facility.slug);
    if (!offer) return [];
    const shared = { title: `${incidentTitle(incident)}.`, drill: incident.drill };
    const details = asSentence(incident.description);
    const answer = () => askForCapacity(board, incident, offer);
    if (!offer.can_take) {
      const text = `${details} How many patients can you take?`;
      const actions = button("Report capacity", answer);
      return {
        ...shared,
        key: `incident ${incident.number}`,
        level: "critical",
        text,
        actions,
        takesTime: true,
      };
    }
    const room = offer.unavailable
      ? `${offer.unavailable.message} Its room is not counted.`
      : `You can take ${sayPatients(offer.can_take)}.`;
    const over = overCapacity(offer);
    const text = `${details} ${room} Sent to you: ${sayPatients(offer.sent)}.${over && ` Over capacity by ${over}.`}`;
    const actions = button("Update capacity", answer);
    return { ...shared, key: `answered ${incident.number}`, level: "standing", text, actions };
  });
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Alarm[]}
 */
function newsAlarms(board, facility) {
  const news = facility.news.filter((item) => now() - Date.parse(item.time) < NEWS_LASTS);
  return news.map((item) => {
    const { level, title } = NEWS[item.kind];
    const incident = recentIncidents(board).find(({ number }) => number === item.incident);
    const transport = incident?.transports.find(({ number }) => number === item.transport);
    const { over, text } =
      incident && transport
        ? describeTransport(incident, transport)
        : { over: "", text: item.message };
    const by = item.kind === "declared" || item.kind === "cleared" ? ` By ${item.actor}.` : "";
    const held = facility.statuses.find(({ status }) => status === item.status)?.held;
    const notInEffect = held ? " It is not in effect now." : "";
    const onTheRoad =
      item.kind === "incident-closed" && incident ? stillExpected(incident, facility) : "";
    return {
      key: `news ${item.revision}`,
      level,
      drill: item.drill,
      title: [item.drill && "DRILL:", title, over && "Over capacity."].filter(Boolean).join(" "),
      text: `${formatTime(item.time)} · ${text}${by}${notInEffect}${onTheRoad}`,
      actions: postButton("Acknowledge", board, facility, `news/${item.revision}/acknowledge`),
    };
  });
}

/**
 * Remind a hospital that is told to stand down of the patients that it was sent.
 * @param {Incident} incident
 * @param {Facility} facility
 */
function stillExpected(incident, facility) {
  const loads = transportsTo(incident, facility.slug).map(
    (transport) => `${transport.unit || "a unit"} with ${sayPatients(transport)}`,
  );
  return loads.length ? ` These may still be en route to you: ${loads.join("; ")}.` : "";
}

/**
 * Put a transport in words for the hospital that gets it, by the totals as they stand now.
 * @param {Incident} incident
 * @param {Schemas["TransportRow"]} transport
 */
function describeTransport(incident, transport) {
  const offer = incident.facilities.find(({ slug }) => slug === transport.facility);
  const sent = transportsTo(incident, transport.facility);
  // An excess is laid to the last unit that brought patients of that color.
  const brought = TRIAGE.filter(({ kind }) => sent.findLast((each) => each[kind]) === transport);
  const over = offer ? overCapacity(offer, brought) : "";
  const load = `${transport.unit || "A unit"} has ${sayPatients(transport)}, from ${incident.title}.`;
  return { over, text: over ? `${load} You are over capacity by ${over}.` : load };
}

/**
 * Say why a rule or a person has lifted a hospital's status, to follow the word "because".
 * @param {Board} board
 * @param {Facility} facility
 * @param {Schemas["FacilityFlag"]} flag
 */
function whyOpened(board, facility, flag) {
  const [order] = flagsOf(facility, "forced-open");
  if (order) return `dispatch or the duty officer ordered it (${order.reason})`;
  const held = facility.statuses.find(({ status }) => status === flag.status)?.held;
  if (held?.kind === "turn") return "it is your turn to open in the rotation";
  if (held?.kind === "suspended") return `${held.name} is in effect`;
  const condition = board.conditions.find(({ rule }) => rule && rule === flag.rule);
  if (condition) return `${scopeName(board, condition.scope)} is now ${condition.name}`;
  if (!flag.rule) return "the region's rules have changed";
  const obstacle = board.restrictions.find(
    ({ rule, status, facilities }) =>
      rule === flag.rule && status === flag.status && facilities.includes(facility.slug),
  );
  const cause = obstacle ? `. ${obstacle.message}` : "";
  return `the region needs your ED open${cause}`;
}

/**
 * List what the region is waiting to hear from a hospital about its status.
 * Dispatch gets these in a hospital's drawer, to answer them over the phone.
 * @param {Board} board
 * @param {Facility} facility
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function questionsFor(board, facility, viewer) {
  if (!actsFor(viewer, facility.slug)) return [];
  // Dispatch reads these to the hospital, so they are in the second person for both.
  /** @type {Alarm[]} */
  const alarms = [];
  for (const flag of flagsOf(facility, "opened")) {
    const { name } = statusOf(board, flag.status);
    const because = asSentence(`because ${whyOpened(board, facility, flag)}`);
    const held = facility.statuses.find(({ status }) => status === flag.status)?.held;
    const until = held?.until ? ` until ${formatTime(held.until)}` : "";
    const fate = held ? `is suspended${until}` : `was canceled at ${formatTime(flag.since)}`;
    const expect = facility.open ? " Ambulances may be en route." : "";
    alarms.push({
      key: `opened ${flag.status} ${flag.since}`,
      level: "critical",
      title: facility.open ? "Forced open:" : "Status lifted:",
      text: `your ${name} ${fate} ${because}${expect}`,
      actions: postButton("Acknowledge", board, facility, "acknowledge"),
    });
  }
  for (const flag of flagsOf(facility, "closure-lapsed")) {
    const { slug, name } = statusOf(board, flag.status);
    alarms.push({
      key: `lapsed ${flag.since}`,
      level: "critical",
      title: "Your closure has expired.",
      takesTime: true,
      text: `It ended at ${formatTime(flag.since)}. Dispatch does not know if you are open.`,
      actions: [
        postButton("We are open", board, facility, "confirm"),
        button(`Still ${name}`, () => requestStatus(board, facility, slug)),
      ],
    });
  }
  for (const flag of flagsOf(facility, "confirm-closure")) {
    const { slug, name } = statusOf(board, flag.status);
    alarms.push({
      key: `confirm ${flag.since}`,
      level: "warning",
      title: `Are you still ${name}?`,
      text: "The region needs every ED that can open.",
      actions: [
        postButton(`Yes, still ${name}`, board, facility, "confirm"),
        button("No, reopen", () => endStatus(board, facility, slug)),
      ],
    });
  }
  return alarms;
}

/**
 * @param {Board} board
 * @param {Facility} facility
 * @returns {Alarm[]}
 */
function deadlineAlarms(board, facility) {
  const due = facility.statuses.filter((declared) => declared.expiring || declared.overdue);
  return due.map(({ status, overdue, expires, update_due: updateDue }) => {
    const { name } = statusOf(board, status);
    const updateFirst = updateDue && (!expires || Date.parse(updateDue) < Date.parse(expires));
    const time = (updateFirst ? updateDue : expires) ?? "";
    const what = updateFirst ? `${name} needs an update.` : `${name} is about to expire.`;
    return {
      key: `due ${status} ${time} ${overdue}`,
      level: "warning",
      title: overdue ? `Your update on ${name} is overdue.` : what,
      text: overdue || !time ? "Renew it or end it." : ["Renew it or end it by ", deadline(time)],
      actions: button(`Renew ${name}`, () => renewStatus(board, facility, status)),
      dismissible: true,
    };
  });
}

/**
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
function rollCallAlarms(board, viewer) {
  const call = board.roll_call;
  if (call?.state !== "open") return [];
  const hosting = viewer.facilities.includes(call.host?.slug ?? "");
  // The host's page is the alarm, and nothing may move its buttons.
  if (hosting && page.screen === "roll-call" && page.region === viewer.region) return [];
  const unanswered = call.entries.filter(
    (entry) => viewer.facilities.includes(entry.slug) && !entry.answered,
  );
  /** @type {Alarm[]} */
  const alarms = unanswered.map((entry) => {
    const beds = call.augmented && facilityOf(board, entry.slug) ? ", with beds" : "";
    return {
      key: `roll call ${call.number} ${entry.slug}`,
      level: "notice",
      title: `The ${call.title} is open.`,
      text: `Answer for ${entry.name}${beds}.`,
      actions: answerButtons(board, call, entry),
    };
  });
  if (hosting) {
    alarms.unshift({
      key: `host ${call.number}`,
      level: "notice",
      title: `You are the host of the ${call.title}.`,
      actions: linkButton("Run the roll call", pageUrl(viewer.region, "roll-call/")),
      dismissible: true,
    });
  }
  return alarms;
}
