const domNode = document.getElementById("reference");
window.SwaggerUIBundle({ domNode, url: domNode.dataset.schema, validatorUrl: null });
