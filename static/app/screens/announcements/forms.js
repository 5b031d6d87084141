// Posting, changing and ending an announcement.

import { announcementTitle } from "../../components/announcements.js";
import { button } from "../../components/basics.js";
import { formButton, openForm } from "../../components/form-dialog.js";
import { attachmentControl, checklist } from "./controls.js";
import { allFacilities } from "./facilities.js";

/** @typedef {Schemas["RunningAnnouncement"] | Schemas["AnnouncementRow"]} Announcement */

const REPEATS = [
  ["", "Does not repeat"],
  ["daily", "Every day"],
  ["weekly", "Every week"],
  ["monthly", "Every month"],
];
const MESSAGE_HINT = "Everyone with a role in the region can read it. Never a patient's name.";
const DRILL_HINT = "Measures that it asks for go on the real board, so they must be true.";

/**
 * Make the button that opens the form for a new announcement.
 * @param {Board} board
 */
export function newAnnouncementButton(board) {
  return button("New announcement", () => openNewForm(board), "primary");
}

/** @param {Board} board */
function openNewForm(board) {
  const attachment = attachmentControl();
  const measures = board.measures.filter(({ slug }) => slug in board.measure_totals);
  openForm({
    title: "New announcement",
    intro: "It is for the whole region, unless you choose sectors or facilities.",
    fields: [
      { name: "title", label: "Title", required: true },
      { name: "text", label: "Message", type: "paragraph", hint: MESSAGE_HINT },
      checklist("sectors", "For these sectors", board.sectors),
      checklist("facilities", "For these facilities", allFacilities(board)),
      checklist("measures", "Ask for these measures", measures),
      { name: "needs_acknowledgment", label: "Needs acknowledgment", type: "confirmation" },
      { name: "takes_replies", label: "Takes replies", type: "confirmation" },
      { name: "drill", label: "This is a drill", type: "confirmation", hint: DRILL_HINT },
      {
        name: "start",
        label: "Starts",
        type: "time",
        hint: "Blank is now. On the region's clock.",
      },
      { name: "end", label: "Ends", type: "time", hint: "Blank is until someone ends it." },
      { name: "repeat", label: "Repeats", type: "choice", choices: REPEATS },
      { name: "repeat_until", label: "Repeats until", type: "time", hint: "Blank is no limit." },
      attachment,
    ],
    confirm: "Post",
    precheck: ({ title }) =>
      title ? attachment.check() : { outcome: "invalid", message: "Give it a title." },
    change: (values) => {
      const given = Object.entries(values).filter(
        ([name, value]) => value !== "" && name !== attachment.name,
      );
      const body = Object.fromEntries(given);
      return { path: "announcements/", body, upload: attachment.upload() };
    },
  });
}

/**
 * Write one of the server's times for a field. Both are on the region's clock.
 * @param {string | null} time
 */
function fieldTime(time) {
  return time?.slice(0, "2026-01-05T09:30".length) ?? "";
}

/**
 * @param {Announcement} announcement
 * @returns {Omit<import("../../components/form-dialog.js").FormOptions, "title" | "confirm">}
 */
function editForm(announcement) {
  const isRunning = "occurrence" in announcement;
  const { number, title, text, repeat } = announcement;
  /** @type {FormValues} */
  const before = {
    title,
    text,
    start: fieldTime(announcement.next_start),
    end: fieldTime(isRunning ? announcement.until : announcement.next_end),
    repeat_until: fieldTime(announcement.repeat_until),
    ask_again: false,
  };
  const openEnd = repeat && announcement.next_start ? "it repeats" : "someone ends it";
  /** @type {(Field | false | null)[]} */
  const fields = [
    { name: "title", label: "Title", required: true },
    { name: "text", label: "Message", type: "paragraph", hint: MESSAGE_HINT },
    !isRunning && { name: "start", label: "Starts", type: "time", required: true },
    { name: "end", label: "Ends", type: "time", hint: `Blank is until ${openEnd}.` },
    repeat && {
      name: "repeat_until",
      label: "Repeats until",
      type: "time",
      hint: "Blank is no limit.",
    },
    isRunning && {
      name: "ask_again",
      label: "Notify its facilities again, and ask for new answers",
      type: "confirmation",
    },
  ];
  /** @param {FormValues} values */
  const changesIn = (values) =>
    Object.fromEntries(Object.entries(values).filter(([name, value]) => value !== before[name]));
  return {
    fields: fields.map((field) => field && { ...field, value: before[field.name] }),
    precheck: (values) =>
      Object.keys(changesIn(values)).length
        ? null
        : { outcome: "invalid", message: "Nothing has been changed yet." },
    change: (values) => {
      const changes = changesIn(values);
      const body = {
        ...changes,
        end: changes.end || undefined,
        until_ended: changes.end === "",
        repeat_until: changes.repeat_until || undefined,
        repeat_until_ended: changes.repeat_until === "",
      };
      return { method: "PATCH", path: `announcements/${number}/`, body };
    },
  };
}

/** @param {Announcement} announcement */
function attachButton({ number }) {
  const describe = () => {
    const attachment = attachmentControl({ required: true });
    const path = `announcements/${number}/attachment/`;
    return {
      intro: "It takes the place of any other.",
      fields: [attachment],
      previewed: false,
      precheck: attachment.check,
      change: () => ({ method: "PUT", path, upload: attachment.upload() }),
    };
  };
  return formButton("Attach a file", describe, "small");
}

/**
 * Make the button that deletes an attachment, if there is one.
 * @param {Announcement} announcement
 */
export function detachButton({ number, attachment }) {
  const describe = () => ({
    intro: `${attachment?.name} will be deleted.`,
    previewed: false,
    change: () => ({ method: "DELETE", path: `announcements/${number}/attachment/` }),
  });
  return attachment && formButton("Remove the file", describe, "small");
}

/**
 * @param {Announcement} announcement
 * @param {string} label
 */
function endButton(announcement, label) {
  const repeatsLater = "occurrence" in announcement && announcement.next_start;
  /** @type {Field} */
  const keep = { name: "keep_repeating", label: "Keep its later repeats", type: "confirmation" };
  const describe = () => ({
    title: `${label} "${announcementTitle(announcement)}"`,
    fields: [repeatsLater && keep],
    confirm: `${label} it`,
    dismiss: "Keep it",
    change: (/** @type {FormValues} */ body) => ({
      path: `announcements/${announcement.number}/end/`,
      body,
    }),
  });
  return formButton(label, describe, "small");
}

/**
 * Make the buttons with which a poster manages an announcement that is running or scheduled.
 * @param {Announcement} announcement
 */
export function posterButtons(announcement) {
  return [
    formButton("Edit", () => ({ ...editForm(announcement), confirm: "Save" }), "small"),
    attachButton(announcement),
    detachButton(announcement),
    endButton(announcement, announcement.since ? "End" : "Cancel"),
  ];
}
