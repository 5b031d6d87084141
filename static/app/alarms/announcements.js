// The alarms for announcements that ask a person's own facilities for something.

import {
  acknowledgeButton,
  announcementTitle,
  announcementUrl,
  attachmentLink,
  changedMark,
  DRILL_WARNING,
  owedBy,
  reportButton,
  sayMissing,
} from "../components/announcements.js";
import { asSentence, linkButton } from "../components/basics.js";
import { page } from "../core/page.js";

const LONGEST_SHOWN = 240;

/**
 * @param {Schemas["RunningAnnouncement"]} announcement
 * @param {Schemas["AwaitedFacility"]} awaited
 */
export function announcementKey({ number, occurrence }, { slug, acknowledgment }) {
  return `announcement ${number} ${occurrence} ${slug} ${acknowledgment ? "unread" : "read"}`;
}

/**
 * @param {Board} board
 * @param {Viewer} viewer
 * @returns {Alarm[]}
 */
export function announcementAlarms(board, viewer) {
  return board.announcements.flatMap((announcement) =>
    owedBy(announcement, viewer).map((awaited) => alarmFor(board, announcement, awaited, viewer)),
  );
}

/**
 * Make one facility's alarm. A text too long for the strip is acknowledged where it can be read.
 * @param {Board} board
 * @param {Schemas["RunningAnnouncement"]} announcement
 * @param {Schemas["AwaitedFacility"]} awaited
 * @param {Viewer} viewer
 * @returns {Alarm}
 */
function alarmFor(board, announcement, awaited, viewer) {
  const isLong = announcement.text.length > LONGEST_SHOWN;
  const url = announcementUrl(board, announcement);
  const isOnItsPage = page.screen === "announcements" && page.region === board.region.slug;
  const isAtItsCard = location.href.endsWith(url);
  const mayAcknowledge = awaited.acknowledgment && (!isLong || isOnItsPage);
  const excerpt = isAtItsCard
    ? "The message is on this page."
    : `${announcement.text.slice(0, LONGEST_SHOWN)}…`;
  const owesMeasures = awaited.measures.length > 0;
  const prefix = viewer.facilities.length > 1 ? `${awaited.name}: ` : "";
  return {
    key: announcementKey(announcement, awaited),
    level: "notice",
    drill: announcement.drill,
    title: prefix + asSentence(announcementTitle(announcement)),
    text: [
      changedMark(board, announcement),
      isLong ? excerpt : asSentence(announcement.text),
      owesMeasures && ` Please report: ${sayMissing(board, awaited)}.`,
      owesMeasures && announcement.drill && ` ${DRILL_WARNING}`,
    ],
    actions: [
      attachmentLink(announcement.attachment, "Attachment"),
      owesMeasures && reportButton(board, announcement, awaited.slug),
      isLong && !isAtItsCard && linkButton("Read it all", url),
      mayAcknowledge && acknowledgeButton(board, announcement, awaited),
    ],
    // A facility may have no value to give, and must still be able to stop the sound.
    dismissible: !awaited.acknowledgment,
    dismissLabel: "Report later",
    takesTime: owesMeasures || isLong,
  };
}
