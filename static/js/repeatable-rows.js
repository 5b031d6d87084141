// Adding and deleting the rows of a list in the editor. The server ignores a blank row.

/** Make a list's buttons work. Its last row starts blank, and is the pattern for new ones. */
export function makeRowsRepeatable(list) {
  const rows = list.querySelectorAll(":scope > .row");
  const pattern = rows[rows.length - 1].cloneNode(true);
  const patternPrefix = `${list.dataset.rows}.${rows.length - 1}.`;
  const addButton = list.querySelector("[data-adds-row]");
  let nextNumber = rows.length;

  addButton.onclick = () => {
    const row = pattern.cloneNode(true);
    const prefix = `${list.dataset.rows}.${nextNumber++}.`;
    for (const field of row.querySelectorAll("[name]")) field.name = field.name.replace(patternPrefix, prefix);
    addButton.parentElement.before(row);
    // This hides the new row's fields that do not apply.
    row.dispatchEvent(new Event("change", { bubbles: true }));
    row.querySelector("[name]").focus();
  };

  list.addEventListener("click", ({ target }) => {
    if (!target.matches("[data-removes-row]")) return;
    target.closest(".row").remove();
    addButton.focus();
    list.dispatchEvent(new Event("input", { bubbles: true }));
  });
}
