// Building and updating the page. Strings only ever become text nodes, never markup.

const SVG = "http://www.w3.org/2000/svg";
const SVG_TAGS = ["svg", "rect", "circle", "polygon", "text", "title"];

const present = (child) => child !== null && child !== undefined && child !== false && child !== "";
const nodes = (children) => children.flat(Infinity).filter(present);

/** el("button.primary", {onclick, disabled: true}, "Text", otherNode) */
export function el(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split(".");
  const node = SVG_TAGS.includes(tag) ? document.createElementNS(SVG, tag) : document.createElement(tag);
  if (classes.length) node.setAttribute("class", classes.join(" "));
  for (const [key, value] of Object.entries(attributes)) {
    if (key === "onclick") node.onclick = value;
    else if (value === true) node.setAttribute(key, "");
    else if (value !== false && value !== null && value !== undefined) node.setAttribute(key, value);
  }
  node.append(...nodes(children));
  return node;
}

export const button = (label, onclick, kind = "") =>
  el(`button.button${kind && `.${kind}`}`, { type: "button", onclick }, label);

export const card = (title, ...children) =>
  el("section.card", {}, el("h2.card-head", {}, title), children);

/** Make a container show these children, keeping nodes, and so focus, wherever it can. */
export function paint(target, ...children) {
  const container = typeof target === "string" ? document.getElementById(target) : target;
  morphChildren(container, el("div", {}, children));
}

function morphChildren(parent, model) {
  const wanted = [...model.childNodes];
  wanted.forEach((next, index) => {
    const old = parent.childNodes[index];
    if (old) morph(old, next);
    else parent.append(next);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild.remove();
}

function morph(old, next) {
  // A button whose words change is a different button, and must not inherit a press or the focus.
  const renamed = old.nodeName === "BUTTON" && old.textContent !== next.textContent;
  if (old.nodeName !== next.nodeName || old.dataset?.key !== next.dataset?.key || renamed) {
    old.replaceWith(next);
  } else if (old.nodeType === Node.TEXT_NODE) {
    if (old.data !== next.data) old.data = next.data;
  } else {
    for (const { name } of [...old.attributes]) if (!next.hasAttribute(name)) old.removeAttribute(name);
    for (const { name, value } of next.attributes) {
      if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    }
    old.onclick = next.onclick;
    morphChildren(old, next);
  }
}
