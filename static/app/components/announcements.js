// What the banner, the alarms and the page of announcements share: words, links and answers.

import { bySlug } from "../core/board.js";
import { formatTime, inZone } from "../core/clock.js";
import { el } from "../core/dom.js";
import { oversees, pageUrl, viewerOf } from "../core/page.js";
import { button, icon } from "./basics.js";
import { openForm } from "./form-dialog.js";
import { openMeasureForm } from "./measure-form.js";
import { act } from "./receipt.js";
import { callerField } from "./status-requests.js";

/** @typedef {Schemas["RunningAnnouncement"]} Running */

export const DRILL_WARNING = "Measures go on the real board, even in a drill. Give true values.";

/** @param {{ title: string, drill: boolean }} announcement */
export function announcementTitle({ title, drill }) {
  return drill ? `DRILL: ${title}` : title;
}

/**
 * Say when a running announcement's title, message or attachment last changed, if it has.
 * @param {Board} board
 * @param {Running} announcement
 */
export function changedMark(board, { changed }) {
  if (!changed) return null;
  const time = inZone(board.region.time_zone, () => formatTime(changed));
  return el("span.announcement-changed", {}, `Changed at ${time}`);
}

/**
 * Give the address of an announcement on its region's page.
 * @param {Board} board
 * @param {{ number: number }} announcement
 */
export function announcementUrl(board, { number }) {
  return pageUrl(board.region.slug, `announcements/#announcement-${number}`);
}

/**
 * Whether an announcement is meant for someone. One for chosen facilities is not for crews.
 * @param {Running} announcement
 * @param {Viewer} viewer
 */
export function concerns({ sectors, facilities, recipients }, viewer) {
  if (!sectors.length && !facilities.length) return true;
  if (viewer.role === "hospital") return viewer.facilities.some((own) => recipients.includes(own));
  return viewer.role !== "crew" || sectors.length > 0;
}

/**
 * List what someone's own facilities still owe an announcement.
 * @param {Running} announcement
 * @param {Viewer} viewer
 */
export function owedBy(announcement, viewer) {
  return announcement.awaiting.filter(({ slug }) => viewer.facilities.includes(slug));
}

/**
 * Name the measures that a facility has yet to report.
 * @param {Board} board
 * @param {Schemas["AwaitedFacility"]} awaited
 */
export function sayMissing(board, { measures }) {
  return measures.map((slug) => bySlug(board.measures, slug)?.name ?? slug).join(", ");
}

/**
 * Link to an announcement's attachment, if it has one.
 * @param {Schemas["AttachmentRow"] | null} attachment
 * @param {string} [label] In place of the file's name.
 */
export function attachmentLink(attachment, label) {
  if (!attachment) return null;
  const link = { href: attachment.url, target: "_blank", rel: "noreferrer" };
  return el("a.button.small.attachment", link, icon("paperclip"), label ?? attachment.name);
}

/**
 * Make the request for one of a facility's answers. It names the occurrence that was read.
 * @param {Board} board
 * @param {Running} announcement
 * @param {string} route
 * @param {FormValues} values
 * @returns {Change}
 */
function answer(board, { number, occurrence }, route, values = {}) {
  const path = `announcements/${number}/${route}/`;
  return { region: board.region.slug, path, body: { ...values, occurrence } };
}

/**
 * Make the button that acknowledges for a facility. Dispatch is asked who phoned.
 * @param {Board} board
 * @param {Running} announcement
 * @param {Schemas["Named"]} facility
 */
export function acknowledgeButton(board, announcement, { slug, name }) {
  /** @param {FormValues} [values] */
  const change = (values) => answer(board, announcement, `acknowledgments/${slug}`, values);
  if (!oversees(viewerOf(board.region.slug))) {
    return button("Acknowledge", () => act(change(), { quiet: true }), "small");
  }
  const record = () =>
    openForm({
      title: `${name} acknowledges`,
      intro: announcementTitle(announcement),
      fields: [callerField(board)],
      confirm: "Record acknowledgment",
      previewed: false,
      quiet: true,
      change,
    });
  return button("Record acknowledgment", record, "small");
}

/**
 * Make the button that opens the form for the measures that an announcement asks for.
 * @param {Board} board
 * @param {Running} announcement
 * @param {string} facility
 */
export function reportButton(board, announcement, facility) {
  const words = {
    intro:
      `For "${announcementTitle(announcement)}". ` +
      "Enter each value, or press Same if it has not changed. A blank is not an answer.",
    warning: announcement.drill ? DRILL_WARNING : undefined,
  };
  const report = () => openMeasureForm(board, facility, announcement.measures, words);
  return button("Report", report, "small");
}

/**
 * Make the button that opens the form for a reply.
 * @param {Board} board
 * @param {Running} announcement
 * @param {Schemas["Named"][]} facilities Those for which this person may reply.
 */
export function replyButton(board, announcement, facilities) {
  const choices = facilities.map(({ slug, name }) => [slug, name]);
  const reply = () =>
    openForm({
      title: `Reply to "${announcementTitle(announcement)}"`,
      intro: "Only your facility, dispatch, the duty officer and admins can read it.",
      fields: [
        choices.length > 1 && { name: "facility", label: "From", type: "choice", choices },
        {
          name: "text",
          label: "Reply",
          type: "paragraph",
          hint: "Never a patient's name.",
          required: true,
        },
        callerField(board),
      ],
      confirm: "Send reply",
      previewed: false,
      change: ({ facility = facilities[0].slug, ...values }) =>
        answer(board, announcement, `replies/${facility}`, values),
    });
  return button(oversees(viewerOf(board.region.slug)) ? "Record a reply" : "Reply", reply, "small");
}
