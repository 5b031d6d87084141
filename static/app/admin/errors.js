/** Scroll to the first error of a form that came back, and focus its field if it has one. */
export function showFirstError() {
  const error = document.querySelector("form p.refused, form .refused > p, .control > .urgent");
  const control = error?.closest(".control");
  const field = control?.querySelector("input:not([type=hidden]), select, textarea");
  if (field instanceof HTMLElement) field.focus({ preventScroll: true });
  error?.scrollIntoView({ block: "center" });
}
