// One hospital: its status, why it is so, and its recent past.

import { banner } from "../components/basics.js";
import { commentCard, measuresCard } from "../components/facility-cards.js";
import { causesCard, contactsCard, historyCard } from "../components/facility-history.js";
import { contactText, noteLine, notesOf } from "../components/facility-notes.js";
import { FacilityRecord } from "../components/facility-record.js";
import { inboundCard } from "../components/runs.js";
import { badgeLine, badgesOf, headline } from "../components/status.js";
import { facilityOf } from "../core/board.js";
import { el, paint } from "../core/dom.js";
import { page } from "../core/page.js";
import { boardOf, watchBoard } from "../live/boards.js";

const record = new FacilityRecord(page.region, page.facility, ["file"], render);

function render() {
  const board = boardOf(page.region);
  const facility = board && facilityOf(board, page.facility);
  if (!facility) {
    paint("measures");
    return paint(
      "standing",
      banner("red", "This hospital is no longer on the board.", "Ask your region's EMS admin."),
    );
  }
  const details = el(
    "div.item.compact",
    {},
    badgesOf(board, facility).map(badgeLine),
    notesOf(board, facility).map(noteLine),
    el("p.muted", {}, contactText(board, facility)),
  );
  const status = el(
    "section.card",
    { "aria-label": "Status" },
    headline(board, facility, "Dispatch sees it as"),
    details,
  );
  paint("standing", status, inboundCard(board, facility, false));
  paint("measures", commentCard(board, facility), measuresCard(board, facility));
  paint("contacts", contactsCard(facility, record.file));
  paint("causes", record.file && causesCard(record.file));
  paint("history", record.file && historyCard(board, record.file));
}

watchBoard((board, events) => {
  record.follow(board, events);
  render();
});
