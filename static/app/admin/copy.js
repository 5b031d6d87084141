// Buttons that copy their `data-copy` text to the clipboard, and say whether it worked.

/**
 * Copy through a selection. This works over plain HTTP, where `navigator.clipboard` is missing.
 * @param {string} text
 * @returns {boolean} Whether it was copied.
 */
function copyBySelection(text) {
  const area = document.createElement("textarea");
  area.className = "spoken";
  area.readOnly = true;
  area.value = text;
  area.style.position = "fixed";
  area.style.top = "0";
  document.body.append(area);
  area.select();
  area.setSelectionRange(0, text.length);
  const copied = document.execCommand("copy");
  area.remove();
  return copied;
}

/**
 * @param {string} text
 * @returns {Promise<boolean>} Whether it was copied.
 */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyBySelection(text);
  }
}

for (const button of document.querySelectorAll("button")) {
  const text = button.dataset.copy;
  const label = button.querySelector("[aria-live]");
  if (text === undefined || !label) continue;
  const usualLabel = label.textContent;
  // Until now a press would have done nothing, and a secret is shown only once.
  button.disabled = false;
  button.addEventListener("click", async () => {
    const copied = await copy(text);
    button.focus({ preventScroll: true });
    label.textContent = copied ? "Copied" : "Not copied. Select the text instead.";
  });
  button.addEventListener("blur", () => {
    label.textContent = usualLabel;
  });
}
