// Drawing a sector: a loop around hospitals ticks them in the form's list of members.

import { el, paint } from "../app/core/dom.js";

const MARGIN = 30;
const LETTER = 6;
const LONGEST_LABEL = 26;

/** Zooming in moves the centre to the typical hospital, away from any far-off ones. */
function project(places, { width, height }, zoom) {
  const squeeze = Math.cos((places[0].latitude * Math.PI) / 180);
  const xs = places.map((place) => place.longitude * squeeze);
  const ys = places.map((place) => -place.latitude);
  const span = (values) => Math.max(...values) - Math.min(...values) || 1e-6;
  const middle = (values) => {
    const typical = values.toSorted((a, b) => a - b)[values.length >> 1];
    return typical + ((Math.max(...values) + Math.min(...values)) / 2 - typical) / zoom;
  };
  const [x0, y0] = [middle(xs), middle(ys)];
  const scale = zoom * Math.min((width - 2 * MARGIN) / span(xs), (height - 2 * MARGIN) / span(ys));
  return places.map((place, n) => ({ ...place, x: width / 2 + (xs[n] - x0) * scale, y: height / 2 + (ys[n] - y0) * scale }));
}

/** A name that would cover another, or a hospital, is left to the tooltip. */
function labels(points) {
  const taken = points.map(({ x, y }) => ({ left: x - 6, right: x + 6, y }));
  return points.map(({ name, x, y }) => {
    const text = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    const width = text.length * LETTER;
    const box = [x + 10, x - 10 - width]
      .map((left) => ({ left, right: left + width, y }))
      .find(({ left, right }) => !taken.some((other) => Math.abs(other.y - y) < 12 && left < other.right && other.left < right));
    if (!box) return null;
    taken.push(box);
    return el("text", { x: box.left > x ? box.left : box.right, y: y + 4, "text-anchor": box.left > x ? "start" : "end" }, text);
  });
}

export function drawSector(form) {
  const plot = document.getElementById("plot");
  const places = JSON.parse(document.getElementById("places").textContent);
  const tick = (slug) => form.querySelector(`[name=members][value="${slug}"]`);
  const zoom = document.getElementById("zoom");
  let points = [];
  let loop = [];

  function draw() {
    points = project(places, plot.getBoundingClientRect(), 2 ** zoom.value);
    const dot = ({ slug, name, x, y }) =>
      el("circle", { cx: x, cy: y, r: 6, "data-slug": slug, "data-member": tick(slug).checked }, el("title", {}, name));
    paint(plot, el("polygon", { points: loop.join(" ") }), points.map(dot), labels(points));
  }

  plot.onpointerdown = (event) => {
    const { slug } = event.target.dataset;
    if (slug) return tick(slug).click();
    plot.setPointerCapture(event.pointerId);
  };
  plot.onpointermove = (event) => {
    if (!plot.hasPointerCapture(event.pointerId)) return;
    const { left, top } = plot.getBoundingClientRect();
    loop.push([event.clientX - left, event.clientY - top]);
    draw();
  };
  plot.onlostpointercapture = () => {
    const inside = points.filter(({ x, y }) => plot.firstChild.isPointInFill(new DOMPoint(x, y)));
    loop = [];
    for (const { slug } of inside) if (!tick(slug).checked) tick(slug).click();
    draw();
  };
  zoom.oninput = draw;
  form.addEventListener("change", draw);
  new ResizeObserver(draw).observe(plot);
}
