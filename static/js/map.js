// Hospitals where they are. With no tiles, the labels, the scale and the list still tell the way.

import { button, card } from "../app/components/basics.js";
import { regionBanners } from "../app/components/panels.js";
import { badgesOf } from "../app/components/status.js";
import { colorOf } from "../app/core/board.js";
import { el, paint } from "../app/core/dom.js";
import { pageUrl } from "../app/core/page.js";
import { watchBoard } from "../app/live/boards.js";

const { L } = window;
const GAP = 3;
const FARTHEST_LABEL = 150;
const settings = document.getElementById("map").dataset;
const map = L.map("map", { zoomSnap: 0.25, maxZoom: 17, zoomAnimation: false, attributionControl: Boolean(settings.credit) });
const marks = L.layerGroup().addTo(map);
const labels = new Map();
let board = null;

if (settings.tiles) {
  // Leaflet takes its credit as markup.
  L.tileLayer(settings.tiles, { attribution: el("span", {}, settings.credit).innerHTML, referrerPolicy: "origin" }).addTo(map);
}

const placed = () => board.facilities.filter((row) => row.latitude !== null);
const position = (row) => [row.latitude, row.longitude];
const chipsOf = (row) => badgesOf(board, row).map(({ chip }) => chip);

/** A few far-off hospitals would squeeze the rest into a corner, so the first view leaves them out. */
function mainCluster(rows) {
  const middle = (values) => values.sort((a, b) => a - b)[Math.floor(values.length / 2)];
  const centre = L.latLng(middle(rows.map((row) => row.latitude)), middle(rows.map((row) => row.longitude)));
  const typical = middle(rows.map((row) => centre.distanceTo(position(row))));
  return rows.filter((row) => centre.distanceTo(position(row)) <= Math.max(typical * 3, 60_000));
}

const fit = (rows) => map.fitBounds(rows.map(position), { padding: [70, 50], maxZoom: 13, animate: false });

/** The nearest spot to a hospital at which its label covers no other label and no hospital. */
function freeSpot(point, size, taken) {
  const view = L.bounds(map.containerPointToLayerPoint([0, 0]), map.containerPointToLayerPoint(map.getSize()));
  const seen = (box, reach) => !view.contains(point) || view.contains(box) || reach > FARTHEST_LABEL;
  for (let reach = 10; ; reach += 12) {
    for (let step = 0; step < 12; step++) {
      const [across, down] = [Math.cos((step * Math.PI) / 6), Math.sin((step * Math.PI) / 6)];
      const centre = point.add([across * (reach + size.x / 2), down * (reach + size.y / 2)]);
      const half = size.divideBy(2).add([GAP, GAP]);
      const box = L.bounds(centre.subtract(half), centre.add(half));
      if (seen(box, reach) && !taken.some((other) => other.overlaps(box))) return box;
    }
  }
}

function labelFor(row) {
  if (!labels.has(row.slug)) {
    const icon = L.divIcon({ className: "map-label", iconSize: null });
    labels.set(row.slug, L.marker(position(row), { icon, keyboard: false }).addTo(map));
  }
  const marker = labels.get(row.slug);
  const link = { href: pageUrl(board.region.slug, `facilities/${row.slug}/`), "data-facility": row.slug, "data-colour": colorOf(board, row) };
  paint(marker.getElement(), el("a", link, el("strong", {}, row.short_name), el("span.line", {}, chipsOf(row))));
  return marker;
}

function drawMap() {
  const rows = placed();
  for (const [slug, marker] of labels) {
    if (!rows.some((row) => row.slug === slug) && labels.delete(slug)) marker.remove();
  }
  marks.clearLayers();
  const points = rows.map((row) => map.latLngToLayerPoint(position(row)));
  const taken = points.map((point) => L.bounds(point.subtract([5, 5]), point.add([5, 5])));
  rows.forEach((row, index) => {
    const marker = labelFor(row);
    const { offsetWidth, offsetHeight } = marker.getElement().firstChild;
    taken.push(freeSpot(points[index], L.point(offsetWidth, offsetHeight), taken));
    const spot = map.layerPointToLatLng(taken.at(-1).getCenter());
    marker.setLatLng(spot);
    L.polyline([position(row), spot], { className: "map-leader", interactive: false }).addTo(marks);
    L.circleMarker(position(row), { radius: 4, className: "map-place", interactive: false }).addTo(marks);
  });
  const missing = board.facilities.length - rows.filter((row) => map.getBounds().contains(position(row))).length;
  paint("beyond", missing > 0 && `${missing} of the ${board.facilities.length} hospitals ${missing > 1 ? "are" : "is"} not in this view. The list has them all.`);
}

function list() {
  const entry = (row) => {
    const go = () => map.setView(position(row), Math.max(map.getZoom(), 12), { animate: false });
    const name = row.latitude === null ? el("span", {}, row.short_name, el("small", {}, "No location on file.")) : button(row.short_name, go, "quiet.small");
    return el("li.spread", { "data-key": row.slug }, name, el("span.line", {}, chipsOf(row)));
  };
  const showAll = placed().length > 0 && button("Show all", () => fit(placed()), "small");
  return card(["Hospitals", showAll], el("ul.entries", {}, board.facilities.map(entry)));
}

let framed = false;
let touched = false;
for (const gesture of ["pointerdown", "wheel", "keydown"]) document.addEventListener(gesture, () => (touched = true));

// A banner takes room from the map. Until someone has moved it, it keeps the same hospitals in view.
new ResizeObserver(() => {
  map.invalidateSize();
  if (framed && !touched && placed().length) fit(mainCluster(placed()));
}).observe(map.getContainer());

watchBoard((next) => {
  board = next;
  paint("banners", regionBanners(board, { conditions: board.conditions }));
  paint("list", list());
  if (!framed && placed().length) {
    framed = true;
    L.control.scale({ metric: board.region.distance_unit !== "miles", imperial: board.region.distance_unit === "miles" }).addTo(map);
    map.invalidateSize();
    fit(mainCluster(placed()));
    map.on("moveend", drawMap);
  }
  if (framed) drawMap();
});
