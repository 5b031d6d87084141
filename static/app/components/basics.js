// The smallest parts that pages are built from.

import { el } from "../core/dom.js";
import { oncePerTap } from "../core/stray-taps.js";

const NUMBER = /\+?\(?\d[\d\s().\u2010-\u2015-]+\d/;
const EXTENSION = /^[\s,]*(?:x|ext\.?|extension)\s*(\d+)/i;

/**
 * Draw one of the icons that statusboard/templatetags/shell.py lists. It is only decoration.
 * @param {string} name
 */
export function icon(name) {
  return el(
    "svg.icon",
    { "aria-hidden": "true" },
    el("use", { href: `#icon-${name}`, "data-key": name }),
  );
}

/**
 * End typed text with a period, so that more can follow it. Nothing stays nothing.
 * @param {string} text
 */
export function asSentence(text) {
  return text.replace(/([^.!?])$/, "$1.");
}

/**
 * Make a button, which a double tap presses once.
 * @param {Child} label
 * @param {() => unknown} action
 * @param {string} kind Classes joined by dots, such as "primary" or "quiet.small".
 */
export function button(label, action, kind = "") {
  const onclick = oncePerTap(action);
  return el(`button.button${kind && `.${kind}`}`, { type: "button", onclick }, label);
}

/**
 * @param {string} name
 * @param {string} label What a screen reader says.
 * @param {() => unknown} onclick
 */
export function iconButton(name, label, onclick) {
  return el("button.icon-button", { type: "button", "aria-label": label, onclick }, icon(name));
}

/**
 * @param {Child} label
 * @param {string} href
 * @param {string} kind
 */
export function linkButton(label, href, kind = "") {
  return el(`a.button${kind && `.${kind}`}`, { href }, label);
}

/**
 * @param {Child} title
 * @param {Child[]} children
 */
export function card(title, ...children) {
  return el("section.card", {}, el("h2.card-head", {}, title), children);
}

/**
 * @param {string} color
 * @param {Child} title
 * @param {Child} text
 * @param {Child} actions
 */
export function banner(color, title, text = "", actions = null) {
  const words = el("div", {}, el("strong", {}, title), " ", el("span", {}, text));
  return el("div.banner", { "data-colour": color }, words, actions);
}

/** @param {Child} text */
export function emptyNote(text) {
  return el("p.empty", {}, text);
}

/**
 * Give the address that dials a number, with any extension after a pause. Null if it is no number.
 * @param {string | null | undefined} text
 */
export function telUrl(text) {
  const number = text?.match(NUMBER);
  if (!text || !number) return null;
  const extension = text.slice((number.index ?? 0) + number[0].length).match(EXTENSION);
  return `tel:${number[0].replace(/[^\d+]/g, "")}${extension ? `,${extension[1]}` : ""}`;
}

/**
 * Show a phone number as a link.
 * @param {string | null | undefined} text
 */
export function phoneLink(text) {
  const href = telUrl(text);
  return href ? el("a.phone", { href }, text) : text;
}

/**
 * @param {string | null | undefined} phone
 * @param {string} label
 */
export function callButton(phone, label = `Call ${phone}`) {
  const href = telUrl(phone);
  return href ? el("a.button", { href, title: phone }, icon("phone"), label) : null;
}

/**
 * Link to driving directions in the device's maps. Only the destination is sent, and only on a tap.
 * @param {{ address?: string | null, latitude?: number | null, longitude?: number | null }} place
 */
export function directionsButton({ address, latitude, longitude }) {
  const destination = typeof latitude === "number" ? `${latitude},${longitude}` : address;
  if (!destination) return null;
  const maps = /iPhone|iPad|Macintosh/.test(navigator.userAgent)
    ? "https://maps.apple.com/?dirflg=d&daddr="
    : "https://www.google.com/maps/dir/?api=1&travelmode=driving&destination=";
  const link = {
    href: maps + encodeURIComponent(destination),
    target: "_blank",
    rel: "noreferrer",
  };
  return el("a.button", link, icon("navigation"), "Directions");
}

/**
 * Make a count with a button on each side, for a finger in a hurry.
 * @param {{ label: string, color?: string, value: Child, onStep: (step: number) => void }} options
 */
export function stepper({ label, color, value, onStep }) {
  return el(
    "div.stepper",
    { role: "group", "aria-label": label, "data-colour": color },
    iconButton("minus", `One fewer: ${label}`, () => onStep(-1)),
    value,
    iconButton("plus", `One more: ${label}`, () => onStep(1)),
  );
}
