// What plain forms ask for by their data attributes. The server checks everything again.

import "../app/admin/copy.js";
import { showFirstError } from "../app/admin/errors.js";

/** data-when="name=one|two" shows a control only while another has one of those values. */
function showWhatApplies() {
  for (const node of document.querySelectorAll("[data-when]")) {
    const [name, values] = node.dataset.when.split("=");
    const value = node.closest("form").elements[name].value;
    node.closest(".control").hidden = !values.split("|").includes(value);
  }
}

document.addEventListener("change", ({ target }) => {
  showWhatApplies();
  const { largest } = target.dataset;
  if (!largest) return;
  const tooLarge = target.files[0]?.size > Number(largest);
  target.setCustomValidity(tooLarge ? `This is larger than ${largest / 2 ** 20} MB, which is the limit.` : "");
  target.reportValidity();
});

// A preview's button must not act on choices that the preview does not show.
document.addEventListener("input", ({ target }) => {
  for (const form of document.querySelectorAll("[data-outdated-by]")) form.hidden ||= form.dataset.outdatedBy === target.form?.id;
});

document.addEventListener("submit", (event) => {
  const { confirm: question, busy } = { ...event.target.dataset, ...event.submitter?.dataset };
  if (question && !confirm(question)) event.preventDefault();
  else if (busy) event.submitter.textContent = busy;
});

const zone = document.querySelector("[data-own-zone]");
if (zone && !zone.value) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
showWhatApplies();
showFirstError();
