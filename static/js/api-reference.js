const domNode = document.getElementById("reference");
// A long reference draws only what is in view, so the board, which most readers want, comes first.
const firstIf = (test) => (a, b) => Number(test(b)) - Number(test(a));
window.SwaggerUIBundle({
  domNode,
  url: domNode.dataset.schema,
  validatorUrl: null,
  tagsSorter: firstIf((tag) => tag === "regions"),
  operationsSorter: firstIf((operation) => operation.get("path").endsWith("/board/")),
});
