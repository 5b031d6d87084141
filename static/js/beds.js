// Every hospital's latest bed figures, each with its age.

import { ownSlugs, page } from "./api.js";
import { age } from "./clock.js";
import { button, el, paint } from "./dom.js";
import { watchBoard } from "./live.js";
import { askForBeds } from "./polls/forms.js";

const unreported = () => el("small", {}, "not reported");

function table(board) {
  const { categories, facilities } = board.beds;
  const counted = facilities.filter(({ unavailable }) => !unavailable);
  const figure = (found) => el("td", {}, found ? [el("strong", {}, String(found.count)), el("small", {}, `${age(found.time)} ago`)] : unreported());
  const total = ({ total: sum, reporting, oldest }) =>
    el("td", {}, sum === null ? unreported() : [String(sum), el("small", {}, `${reporting} of ${counted.length} report`), el("small", {}, `oldest ${age(oldest)}`)]);
  const row = ({ slug, name, figures, unavailable }) =>
    el(
      "tr",
      { "data-key": slug, "data-facility": slug },
      el("th", { scope: "row" }, page.oversees ? button(name, () => askForBeds(board, slug), "quiet.small") : name, unavailable && el("small", {}, el("strong.urgent", {}, unavailable.label), ". Not in the totals.")),
      categories.map((category) => figure(figures[category.slug])),
    );
  return el(
    "table.listing.figures",
    {},
    el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Hospital"), categories.map(({ name, description }) => el("th", { scope: "col", title: description }, name)))),
    el("tbody", {}, facilities.map(row)),
    el("tfoot", {}, el("tr", {}, el("th", { scope: "row" }, "Total"), categories.map(total))),
  );
}

watchBoard((board) => {
  const own = board.beds.facilities.filter(({ slug }) => ownSlugs.includes(slug));
  paint("report", own.map(({ slug, name }) => button(`Report beds at ${name}`, () => askForBeds(board, slug), "primary")));
  paint("beds", board.beds.categories.length ? table(board) : el("p.footnote", {}, "This region counts no beds. An admin can add bed categories to the plan."));
});
