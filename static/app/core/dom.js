// Building and updating the page. Strings only ever become text nodes, never markup.

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const SVG_TAGS = ["svg", "use", "rect", "circle", "path", "polygon", "text", "title"];
const HANDLERS = /** @type {const} */ (["onclick", "oninput"]);

/**
 * What each placeholder stands for.
 * @type {WeakMap<Node, { inputs: unknown[], build: () => HTMLElement }>}
 */
const placeholders = new WeakMap();
/**
 * The inputs from which each memoized element on the page was built.
 * @type {WeakMap<Node, unknown[]>}
 */
const builtFrom = new WeakMap();
/** @type {WeakMap<object, string>} */
const fingerprints = new WeakMap();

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

/**
 * Make a placeholder for an element that is costly to build. `paint` builds it only if the page
 * does not already have one with this key and equal inputs, and otherwise leaves that one alone.
 * @param {string} key Its `data-key`.
 * @param {unknown[]} inputs All that it shows. Objects are compared as JSON, and must not be mutated.
 * @param {() => HTMLElement} build
 */
export function memoized(key, inputs, build) {
  const placeholder = document.createElement("template");
  placeholder.setAttribute("data-key", key);
  const buildWithKey = () => {
    const node = build();
    node.setAttribute("data-key", key);
    return node;
  };
  placeholders.set(placeholder, { inputs: inputs.map(fingerprintOf), build: buildWithKey });
  return placeholder;
}

/**
 * Reduce a value to one that `===` can compare. Each object is encoded only once.
 * @param {unknown} value
 */
function fingerprintOf(value) {
  if (typeof value !== "object" || value === null) return value;
  if (!fingerprints.has(value)) fingerprints.set(value, JSON.stringify(value));
  return fingerprints.get(value);
}

/**
 * @param {Node} node
 * @param {unknown[]} inputs
 */
function isBuiltFrom(node, inputs) {
  const known = builtFrom.get(node);
  return known?.length === inputs.length && known.every((input, index) => input === inputs[index]);
}

/**
 * Make a node ready for the page, by building every placeholder that it is or holds.
 * @param {ChildNode} model
 */
function withoutPlaceholders(model) {
  const memo = placeholders.get(model);
  const node = memo ? memo.build() : model;
  if (!(node instanceof Element)) return node;
  for (const inner of node.querySelectorAll("template")) {
    if (placeholders.has(inner)) inner.replaceWith(withoutPlaceholders(inner));
  }
  if (memo) builtFrom.set(node, memo.inputs);
  return node;
}

/**
 * List a node's children. It avoids the iterator of `childNodes`, which is slow.
 * @param {Node} parent
 */
function childrenOf(parent) {
  const children = [];
  for (let child = parent.firstChild; child; child = child.nextSibling) children.push(child);
  return children;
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
  const wanted = childrenOf(model);
  const wantedKeys = new Set(wanted.map(keyOf));
  const keyed = new Map();
  for (const old of childrenOf(parent)) {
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
    if (!match) {
      parent.insertBefore(withoutPlaceholders(next), current ?? null);
      return;
    }
    // A costly element that goes down a list is taken out, so that those it passes need not move.
    if (builtFrom.has(current) && current.nextSibling === match) current.remove();
    else if (match !== current) parent.insertBefore(match, current ?? null);
    updateNode(match, next);
  });
  while (parent.childNodes.length > wanted.length) parent.lastChild?.remove();
}

/**
 * @param {ChildNode} old
 * @param {ChildNode} model
 */
function updateNode(old, model) {
  const memo = placeholders.get(model);
  if (memo && isBuiltFrom(old, memo.inputs)) return;
  builtFrom.delete(old);
  const next = memo ? memo.build() : model;
  // A button whose words change is another button, and must not inherit a press or the focus.
  const reworded =
    old.nodeName === "BUTTON" && keyOf(old) === null && old.textContent !== next.textContent;
  if (old.nodeName !== next.nodeName || reworded) {
    old.replaceWith(withoutPlaceholders(next));
  } else if (old instanceof Element && next instanceof Element) {
    updateAttributes(old, next);
    updateChildren(old, next);
  } else if (old.nodeValue !== next.nodeValue) {
    old.nodeValue = next.nodeValue;
  }
  if (memo) builtFrom.set(old, memo.inputs);
}

/**
 * @param {Element} old
 * @param {Element} next
 */
function updateAttributes(old, next) {
  for (const name of old.getAttributeNames()) {
    const setByPerson = name === "open";
    if (!setByPerson && !next.hasAttribute(name)) old.removeAttribute(name);
  }
  for (const name of next.getAttributeNames()) {
    const value = next.getAttribute(name) ?? "";
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  for (const name of HANDLERS) Reflect.set(old, name, Reflect.get(next, name));
}
