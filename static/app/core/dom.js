// Building and updating the page. Strings only ever become text nodes, never markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const SVG_TAGS = ["svg", "use", "rect", "circle", "path", "polygon", "text", "title"];
const HANDLERS = /** @type {const} */ (["onclick", "oninput"]);

/**
 * @param {Child} child
 * @returns {(Node | string)[]}
 */
function toNodes(child) {
  if (Array.isArray(child)) return child.flatMap(toNodes);
  if (typeof child === "number") return [String(child)];
  return child && child !== true ? [child] : [];
}

/**
 * Make an element, as in `el("button.primary", { onclick, disabled: true }, "Save")`.
 * An attribute that is false, null or undefined is left out.
 * @param {string} selector A tag, and any classes after dots.
 * @param {Record<string, unknown>} attributes
 * @param {Child[]} children
 * @returns {HTMLElement}
 */
export function el(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = SVG_TAGS.includes(tag)
    ? document.createElementNS(SVG_NAMESPACE, tag)
    : document.createElement(tag);
  if (classes.length) node.setAttribute("class", classes.join(" "));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(node, { [name]: value });
    else if (value === true) node.setAttribute(name, "");
    else if (value !== false && value !== null && value !== undefined) {
      node.setAttribute(name, String(value));
    }
  }
  node.append(...toNodes(children));
  return /** @type {HTMLElement} */ (node);
}

/**
 * Find an element that the page's template has.
 * @param {string} id
 */
export function byId(id) {
  const node = document.getElementById(id);
  if (!node) throw new Error(`The page has no element "${id}".`);
  return node;
}

/**
 * Make a container show these children. Nodes, and so focus and typed text, are kept where they can
 * be. A node with a `data-key` only ever stands in for one with the same key.
 * @param {string | Element} target An element, or its id.
 * @param {Child[]} children
 */
export function paint(target, ...children) {
  const container = typeof target === "string" ? byId(target) : target;
  updateChildren(container, el("div", {}, children));
}

/** @param {Node | undefined} node */
function keyOf(node) {
  return node instanceof Element ? node.getAttribute("data-key") : null;
}

/**
 * @param {Element} parent
 * @param {Element} model
 */
function updateChildren(parent, model) {
  const wanted = [...model.childNodes];
  const wantedKeys = new Set(wanted.map(keyOf));
  const keyed = new Map();
  for (const old of [...parent.childNodes]) {
    const key = keyOf(old);
    if (key === null) continue;
    if (wantedKeys.has(key)) keyed.set(key, old);
    else old.remove();
  }
  wanted.forEach((next, index) => {
    const current = parent.childNodes[index];
    const key = keyOf(next);
    const unkeyed = keyOf(current) === null ? current : undefined;
    const match = key === null ? unkeyed : keyed.get(key);
    keyed.delete(key);
    if (match !== current || !match) parent.insertBefore(match ?? next, current ?? null);
    if (match) updateNode(match, next);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/**
 * @param {ChildNode} old
 * @param {ChildNode} next
 */
function updateNode(old, next) {
  // A button whose words change is another button, and must not inherit a press or the focus.
  const reworded =
    old.nodeName === "BUTTON" && keyOf(old) === null && old.textContent !== next.textContent;
  if (old.nodeName !== next.nodeName || reworded) {
    old.replaceWith(next);
  } else if (old instanceof Element && next instanceof Element) {
    updateAttributes(old, next);
    updateChildren(old, next);
  } else if (old.nodeValue !== next.nodeValue) {
    old.nodeValue = next.nodeValue;
  }
}

/**
 * @param {Element} old
 * @param {Element} next
 */
function updateAttributes(old, next) {
  for (const { name } of [...old.attributes]) {
    const setByPerson = name === "open";
    if (!setByPerson && !next.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const { name, value } of next.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const name of HANDLERS) Reflect.set(old, name, Reflect.get(next, name));
}
