// Drawing with the mouse and the keyboard.

import { byId, svg } from "./dom.js";
import { drawn } from "./drawing.js";
import { change, listen, now, place, state } from "./store.js";

const DRAG_PIXELS = 4, MARGIN = 75, LARGEST_FIT = 1.15;
const HINTS = {
  nothing: "Click an empty spot to add a node. For an edge, click two nodes, or drag from a node's blue dot. Drag to move, and scroll to zoom.",
  node: "Click another node for an edge (with Shift, ↔), or this one to rename it. M: partly observed. L: latent. E: exposure. O: outcome. Delete removes it.",
  edge: "Delete removes this edge. Escape lets go of it.",
};
const picture = byId("picture"), nameField = byId("name"), layer = svg("g", {}), rubber = svg("line", { stroke: "#1f6fb2", "stroke-width": 2 });
let selected = null, gesture = null, moved = {}, lastDrawn = null, marksNow = null;

const camera = () => state.place.camera ?? { x: 0, y: 0, zoom: 1 };
const places = () => ({ ...now().document.places, ...moved });
const nodeAt = (target) => target?.closest(".node")?.dataset.name;
const arrowFor = (event) => (event.shiftKey !== byId("bidirected").checked ? "<->" : "->");

function pointOf({ clientX, clientY }) {
  const { left, top } = picture.getBoundingClientRect(), { x, y, zoom } = camera();
  return [Math.round((clientX - left - x) / zoom), Math.round((clientY - top - y) / zoom)];
}

export function fit() {
  const [xs, ys] = [0, 1].map((axis) => Object.values(places()).map((own) => own[axis]));
  const { width, height } = picture.getBoundingClientRect();
  const [[x, across], [y, down]] = [xs, ys].map((own) => (own.length ? [(Math.min(...own) + Math.max(...own)) / 2, Math.max(...own) - Math.min(...own)] : [0, 0]));
  const zoom = Math.min(LARGEST_FIT, width / (across + 2.4 * MARGIN), height / (down + 1.3 * MARGIN));
  place({ camera: { x: width / 2 - x * zoom, y: height / 2 - y * zoom, zoom } });
}

// The view moves only if a change has put a node out of sight.
function fitIfNeeded(before) {
  const { width, height } = picture.getBoundingClientRect(), { x, y, zoom } = camera();
  const isOut = ([across, down]) => Math.abs(across * zoom + x - width / 2) > width / 2 - 10 || Math.abs(down * zoom + y - height / 2) > height / 2 - 10;
  const fresh = Object.entries(now().document.places).filter(([name, own]) => String(before[name]) !== String(own));
  if (fresh.some(([, own]) => isOut(own)) || (fresh.length > 1 && fresh.length === now().view.nodes.length)) fit();
}

function redraw() {
  const { view } = now(), marks = marksNow(), { x, y, zoom } = camera();
  if (selected?.node !== undefined && !view.nodes.some(({ name }) => name === selected.node)) selected = null;
  layer.setAttribute("transform", `translate(${x} ${y}) scale(${zoom})`);
  const key = JSON.stringify([view.nodes, view.edges, places(), [...marks.nodes], marks.blamed, selected]);
  if (key === lastDrawn) return;
  const focused = nodeAt(document.activeElement);
  lastDrawn = key;
  layer.replaceChildren(...drawn(view, places(), marks, selected));
  [...layer.querySelectorAll(".node")].find((node) => node.dataset.name === focused)?.focus({ preventScroll: true });
  for (const id of ["partly-observed", "latent", "exposure", "outcome", "rename"]) byId(id).disabled = selected?.node === undefined;
  byId("delete").disabled = !selected;
  byId("hint").textContent = HINTS[selected ? Object.keys(selected)[0] : "nothing"];
}

function select(what) {
  selected = what;
  redraw();
}

function edit(...parts) {
  select(null);
  return change(...parts);
}

function askName([across, down], name, take) {
  const { x, y, zoom } = camera();
  const finish = (isTaken) => {
    const text = nameField.value.trim();
    Object.assign(nameField, { onblur: null, hidden: true });
    if (isTaken && text && text !== name) take(text);
  };
  select(null);
  Object.assign(nameField.style, { left: `${across * zoom + x}px`, top: `${down * zoom + y}px` });
  Object.assign(nameField, { hidden: false, value: name, placeholder: "name, then Enter", onblur: () => finish(true) });
  nameField.onkeydown = ({ key }) => (key === "Enter" || key === "Escape" ? finish(key === "Enter") : undefined);
  nameField.focus();
  nameField.select();
}

const rename = (name) => askName(places()[name], name, (text) => edit("rename", name, text));

function clickNode(name, event) {
  if (selected?.node === undefined) select({ node: name });
  else if (selected.node === name) rename(name);
  else edit("edge", selected.node, arrowFor(event), name);
}

function press(event) {
  if (event.button) return;
  const { target } = event, wasNaming = !nameField.hidden;
  document.activeElement.blur();
  event.preventDefault();
  gesture = { event, wasNaming, from: pointOf(event), node: nodeAt(target), edge: target.closest(".edge")?.dataset.edge, camera: camera() };
  Object.assign(gesture, { draws: target.matches(".handle"), start: places()[gesture.node] });
  picture.setPointerCapture(event.pointerId);
}

function drag(event) {
  if (!gesture) return;
  const { node, start, from, draws } = gesture, [dx, dy] = [event.clientX - gesture.event.clientX, event.clientY - gesture.event.clientY];
  if (!(gesture.isDrag ||= Math.hypot(dx, dy) > DRAG_PIXELS)) return;
  const point = pointOf(event);
  if (draws) {
    for (const [key, value] of Object.entries({ x1: start[0], y1: start[1], x2: point[0], y2: point[1] })) rubber.setAttribute(key, value);
    layer.prepend(rubber);
  } else if (node !== undefined) moved = { ...moved, [node]: start.map((value, axis) => value + point[axis] - from[axis]) };
  else state.place.camera = { ...gesture.camera, x: gesture.camera.x + dx, y: gesture.camera.y + dy };
  redraw();
}

async function release(event) {
  if (!gesture) return;
  const { node, edge, isDrag, draws, from, wasNaming } = gesture;
  gesture = null;
  rubber.remove();
  if (!isDrag) {
    if (node !== undefined) clickNode(node, event);
    else if (edge) select({ edge: JSON.parse(edge) });
    else if (selected || wasNaming) select(null);
    else askName(from, "", (name) => edit("node", name, ...from));
  } else if (draws) {
    const head = nodeAt(document.elementFromPoint(event.clientX, event.clientY));
    if (head !== undefined && head !== node) edit("edge", node, arrowFor(event), head);
  } else if (node === undefined) place({});
  else {
    const where = moved[node];
    await change("move", node, ...where);
    if (moved[node] === where) delete moved[node];
    redraw();
  }
}

function zoom(event) {
  event.preventDefault();
  const before = camera(), { left, top } = picture.getBoundingClientRect();
  const after = Math.min(4, Math.max(0.05, before.zoom * Math.exp(-event.deltaY / 600)));
  const about = (centre, shift) => centre - ((centre - shift) * after) / before.zoom;
  place({ camera: { x: about(event.clientX - left, before.x), y: about(event.clientY - top, before.y), zoom: after } });
}

const ACTIONS = {
  "partly-observed": () => edit("partly-observed", selected.node),
  latent: () => edit("latent", selected.node),
  exposure: () => edit("mark", selected.node, "exposure"),
  outcome: () => edit("mark", selected.node, "outcome"),
  rename: () => rename(selected.node),
  delete: () => (selected.edge ? edit("remove-edges", selected.edge) : edit("remove-node", selected.node)),
  tidy: () => edit("tidy").then(fit),
  fit,
};
const KEYS = { m: "partly-observed", l: "latent", e: "exposure", o: "outcome", f2: "rename", delete: "delete", backspace: "delete" };

function key(event) {
  if (event.target.matches("textarea, select, input:not([type=checkbox])") || event.ctrlKey || event.metaKey || event.altKey) return;
  const name = event.key.toLowerCase(), focused = nodeAt(event.target);
  if (name === "escape") select(null);
  else if (focused !== undefined && (name === "enter" || name === " ")) clickNode(focused, event);
  else if (Object.hasOwn(KEYS, name)) byId(KEYS[name]).click();
  else return;
  event.preventDefault();
}

export function exportedPicture() {
  select(null);
  const { x, y, width, height } = layer.getBBox(), copy = layer.cloneNode(true);
  copy.removeAttribute("transform");
  for (const handle of copy.querySelectorAll(".handle")) handle.remove();
  const frame = { viewBox: `${x - 8} ${y - 8} ${width + 16} ${height + 16}`, width: width + 16, height: height + 16 };
  return new XMLSerializer().serializeToString(svg("svg", { ...frame, "font-family": picture.getAttribute("font-family") }, copy));
}

export function startPicture(marks) {
  let before = state.place.camera ? now().document.places : {};
  marksNow = marks;
  picture.append(layer);
  Object.assign(picture, { onpointerdown: press, onpointermove: drag, onpointerup: release });
  picture.addEventListener("wheel", zoom, { passive: false });
  addEventListener("keydown", key);
  for (const [id, action] of Object.entries(ACTIONS)) byId(id).onclick = action;
  listen(() => {
    const earlier = before;
    before = now().document.places;
    if (earlier !== before) fitIfNeeded(earlier);
    redraw();
  });
}
