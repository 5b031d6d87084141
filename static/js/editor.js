// One entry's form: it reads a rule or a measure back as it is typed, and keeps unsaved work from being lost.

import { el, paint } from "../app/core/dom.js";
import { makeRowsRepeatable } from "./repeatable-rows.js";
import { drawSector } from "./sector-plot.js";

const PAUSE = 200;
const form = document.getElementById("entry");
const reading = document.getElementById("reading");
let unsaved = "unsaved" in form.dataset;
let timer = null;
let asked = 0;

async function readBack() {
  const mine = ++asked;
  const body = new FormData(form);
  body.set("preview", "");
  const { sentence, problems } = await fetch(location.href, { method: "POST", body })
    .then((response) => response.json())
    .catch(() => ({ sentence: "The server did not answer, so this cannot be read back.", problems: [] }));
  if (mine === asked) paint(reading, el("p", {}, sentence), problems.map((text) => el("p.urgent", {}, text)));
}

/** Put a button's short ID into its control's text, at the cursor. */
function insertShortId(button) {
  const input = button.closest(".control").querySelector("input");
  const before = input.value.slice(0, input.selectionStart);
  const gap = /[^\s(]$/.test(before) ? " " : "";
  input.setRangeText(`${gap}${button.dataset.inserts} `, input.selectionStart, input.selectionEnd, "end");
  input.focus();
  input.dispatchEvent(new Event("input", { bubbles: true }));
}

for (const button of form.querySelectorAll("[data-inserts]")) button.onclick = () => insertShortId(button);
for (const list of form.querySelectorAll("[data-rows]")) makeRowsRepeatable(list);

form.addEventListener("input", () => {
  unsaved = true;
  clearTimeout(timer);
  if (reading) timer = setTimeout(readBack, PAUSE);
});
form.addEventListener("submit", () => (unsaved = false));
form.querySelector("[data-leaves]")?.addEventListener("click", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

if (reading) readBack();
if (document.getElementById("plot")) drawSector(form);
