// What the region is asking of a person's own facilities, shown above any live page.

import { page } from "../api.js";
import { button, el } from "../dom.js";
import { banner } from "../panels.js";
import { answerButtons, askForRoom } from "./forms.js";
import { incidentTitle, sayPatients, sayUnavailable } from "./words.js";

/** A press must never land on the same button of another question. */
function keyed(key, node) {
  node.dataset.key = key;
  return node;
}

function incidentBanner(incident, offer) {
  const answer = () => askForRoom(incident, offer);
  if (!offer.answered) {
    const text = `${incident.description} How many patients can ${offer.name} take?`;
    return banner(incident.drill ? "teal" : "red", incidentTitle(incident), text, button("Answer", answer));
  }
  const room = offer.unavailable ? sayUnavailable(offer.unavailable) : `${offer.name} can take ${sayPatients(offer.can_take)}.`;
  const text = `${incident.description} ${room} Sent to you: ${sayPatients(offer.sent)}.`;
  return banner(incident.drill ? "teal" : "orange", incidentTitle(incident), text, button("Revise", answer));
}

export function questionsFor(board, own) {
  const call = board.roll_call?.state === "open" ? board.roll_call : null;
  const entries = call?.entries.filter((entry) => own.includes(entry.slug) && !entry.answered) ?? [];
  const hosting = own.includes(call?.host?.slug);
  const offers = board.incidents.flatMap((incident) => incident.facilities.filter(({ slug }) => own.includes(slug)).map((offer) => [incident, offer]));
  const conduct = el("a.button", { href: `/regions/${board.region.slug}/roll-call/` }, "Conduct it");
  return {
    urgent: offers.some(([, offer]) => !offer.answered),
    rollCall: (entries.length > 0 || hosting) && call.number,
    banners: [
      offers.map(([incident, offer]) => keyed(`${incident.number} ${offer.slug}`, incidentBanner(incident, offer))),
      hosting && page.page !== "roll-call" && banner("blue", `You are the host of the ${call.title}`, "", conduct),
      entries.map((entry) =>
        keyed(entry.slug, banner("blue", `The ${call.title} is open`, `Answer for ${entry.name}${call.augmented ? ", with beds if it has any" : ""}.`, answerButtons(board, entry, { first: "" }))),
      ),
    ],
  };
}
