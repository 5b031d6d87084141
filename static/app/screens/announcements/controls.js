// The two controls that only announcements' forms have: a list to check, and a file.

import { el } from "../../core/dom.js";

const LARGEST_MEGABYTES = 5;
const FILE_TYPES = ".pdf,.txt,.png,.jpg,.jpeg,.gif,.webp";

/**
 * Make a folded list of boxes to check. Its value is the slugs of those that are checked.
 * @param {string} name
 * @param {string} label
 * @param {Schemas["Named"][]} choices
 * @returns {Control | null}
 */
export function checklist(name, label, choices) {
  if (!choices.length) return null;
  const fault = el("small.urgent");
  const count = el("span.muted");
  const boxes = choices.map(
    ({ slug }) => /** @type {HTMLInputElement} */ (el("input", { type: "checkbox", value: slug })),
  );
  const labels = choices.map((choice, index) =>
    el("label.tick", {}, boxes[index], el("span", {}, choice.name)),
  );
  const list = el("div.ticks", { role: "group", "aria-label": label }, labels);
  const read = () => boxes.filter((box) => box.checked).map((box) => box.value);
  list.onchange = () => {
    count.textContent = read().length ? ` (${read().length} chosen)` : "";
  };
  const folded = el("details.checklist", {}, el("summary", {}, label, count), list);
  return {
    name,
    node: el("div.control", {}, folded, fault),
    read,
    mark(text) {
      fault.textContent = text ?? "";
    },
  };
}

/**
 * Make the control that picks an attachment.
 * @param {{ required?: boolean }} options
 * @returns {Control & { upload(): Upload | undefined, check(): Verdict | null }}
 */
export function attachmentControl({ required } = {}) {
  const name = "attachment";
  const input = /** @type {HTMLInputElement} */ (
    el("input", { type: "file", name, accept: FILE_TYPES })
  );
  const hint = el("small", {}, `A PDF, text or picture, up to ${LARGEST_MEGABYTES} MB.`);
  const fault = el("small.urgent");
  /** @param {string} [text] */
  const mark = (text) => {
    fault.textContent = text ?? "";
    input.setAttribute("aria-invalid", String(Boolean(text)));
  };
  input.onchange = () => mark();
  const label = el("label.field", {}, el("span", {}, "Attachment", hint), input);
  return {
    name,
    required,
    node: el("div.control", {}, label, fault),
    mark,
    read: () => input.files?.[0]?.name ?? "",
    upload() {
      const file = input.files?.[0];
      return file && { field: name, file, name: file.name };
    },
    check() {
      if ((input.files?.[0]?.size ?? 0) <= LARGEST_MEGABYTES * 2 ** 20) return null;
      const message = `The file is larger than ${LARGEST_MEGABYTES} MB.`;
      return { outcome: "invalid", message, faults: { [name]: message } };
    },
  };
}
