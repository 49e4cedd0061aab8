// A graph as SVG. Its look is all in attributes, so the exported picture is the one on the screen.

import { svg } from "./dom.js";

const INK = "#2b2f36", LINE = "#59616c", BLAME = "#c0262d", BLUE = "#1f6fb2";
const FILLS = { variable: "#dfe3e8", partial: "#ffffff", indicator: "#fff6dd", selection: "#fff6dd", latent: "#ffffff" };
const COMPONENTS = ["#bfe0f5", "#ffe2a8", "#c9ecc5", "#f3cde6", "#dcd3f7", "#fbd0c0", "#c4eeea", "#e9eab0"];
const PULLS = { "->": [0, 70, -70, 120, -120, 190, -190, 280, -280], "<->": [70, -70, 130, -130, 210, -210] };
const LONGEST_NAME = 24, MOST_BENT = 400, SAMPLES = 24;
const measure = document.createElement("canvas").getContext("2d");

export const edgeKey = ([tail, arrow, head]) => JSON.stringify([arrow, arrow === "->" ? [tail, head] : [tail, head].sort()]);

function boxOf(node, [x, y], marks) {
  const short = (text) => (text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1)}…` : text);
  const words = [...(node.label && node.label !== node.name ? [short(node.label)] : []), ...node.words, ...(marks.words ?? [])];
  const lines = [short(node.name), ...(words.length ? [words.join(", ")] : [])];
  const widths = lines.map((line, n) => ((measure.font = `${n ? 12 : 17}px Helvetica, Arial, sans-serif`), measure.measureText(line).width));
  return { node, marks, x, y, lines, across: Math.max(20, Math.max(...widths) / 2 + 13), down: 12 + 7 * lines.length };
}

const holds = (box, [x, y], room) => Math.abs(x - box.x) < box.across + room && Math.abs(y - box.y) < box.down + room;

// The curve that runs through the fewest other nodes, cut off where it meets its own two.
function curveOf(start, arrow, end, others) {
  const length = Math.hypot(end.x - start.x, end.y - start.y) || 1;
  const along = (pull) => (t) => {
    const aside = (2 * t * (1 - t) * pull) / length, [dx, dy] = [end.x - start.x, end.y - start.y];
    return [start.x + t * dx - aside * dy, start.y + t * dy + aside * dx];
  };
  const hits = (point) => others.filter((box) => Array.from({ length: SAMPLES }, (_, n) => point(n / SAMPLES)).some((p) => holds(box, p, 7))).length;
  let point = null, fewest = Infinity;
  for (const pull of PULLS[arrow]) {
    const count = fewest && hits(along(pull));
    if (count < fewest) [point, fewest] = [along(pull), count];
  }
  let [first, last] = [0, 1];
  while (first < 0.5 && holds(start, point(first), 2)) first += 2 / length;
  while (last > 0.5 && holds(end, point(last), 3)) last -= 2 / length;
  const [a, middle, b] = [first, (first + last) / 2, last].map(point);
  return { a, b, middle, control: middle.map((value, n) => 2 * value - (a[n] + b[n]) / 2) };
}

function arrowhead([x, y], [fromX, fromY], colour, size) {
  const angle = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
  return svg("path", { d: "M2,0 L-11,-5 L-11,5 Z", fill: colour, transform: `translate(${x} ${y}) rotate(${angle}) scale(${size})` });
}

function drawnEdge({ ends, implied, isBlamed, isSelected }, boxes, isBent) {
  const [start, end] = [boxes.get(ends[0]), boxes.get(ends[2])], isBoth = ends[1] === "<->";
  const { a, b, middle, control } = curveOf(start, ends[1], end, [...boxes.values()].filter((box) => isBent && box !== start && box !== end));
  const d = `M${a} Q${control} ${b}`, colour = isBlamed ? BLAME : LINE, size = isBlamed ? 1.35 : 1;
  return svg(
    "g",
    { class: implied ? "implied" : "edge", "data-edge": implied ? null : JSON.stringify(ends), opacity: end.marks.isGone || start.marks.isGone && isBoth ? 0.2 : null },
    svg("path", { d, fill: "none", stroke: BLUE, "stroke-width": 13, "stroke-opacity": isSelected ? 0.3 : 0 }),
    svg("path", { d, fill: "none", stroke: colour, "stroke-width": isBlamed ? 3.6 : 1.6, "stroke-dasharray": implied ? "2 4" : isBoth ? "7 5" : null }),
    arrowhead(b, control, colour, size),
    isBoth && arrowhead(a, control, colour, size),
    isBlamed && svg("text", { class: "blamed", x: middle[0], y: middle[1] + 6, "text-anchor": "middle", "font-size": 18, fill: BLAME, stroke: "white", "stroke-width": 5, "paint-order": "stroke" }, "×"),
  );
}

function drawnNode({ node, marks, x, y, lines, across, down }, isSelected) {
  const outline = (room, look) =>
    svg("rect", { x: -across - room, y: -down - room, width: 2 * (across + room), height: 2 * (down + room), rx: { indicator: 4, selection: 0 }[node.role] ?? down + room, ...look });
  return svg(
    "g",
    { class: "node", "data-name": node.name, transform: `translate(${x} ${y})`, opacity: marks.isGone ? 0.25 : null, tabindex: 0, role: "button" },
    svg("title", {}, `${node.name}: ${node.role === "partial" ? "partly observed" : node.role}`),
    outline(7, { fill: BLUE, "fill-opacity": isSelected ? 0.3 : 0 }),
    outline(0, {
      fill: marks.component === undefined ? FILLS[node.role] : COMPONENTS[marks.component % COMPONENTS.length],
      stroke: marks.colour ?? INK,
      "stroke-width": marks.colour || node.role === "partial" ? 3 : 1.4,
      "stroke-dasharray": node.role === "latent" || marks.isSummed ? "5 4" : null,
    }),
    lines.map((line, n) => svg("text", { y: lines.length > 1 ? 16 * n - 1 : 6, "text-anchor": "middle", "font-size": n ? 12 : 17, fill: INK }, line)),
    svg("circle", { class: "handle", cx: across + 5, r: 8, fill: BLUE }),
  );
}

// `marks` has, by name, what a result shows on a node, and the edges to blame. Some of those may run through latents.
export function drawn({ nodes, edges }, places, marks, selected) {
  const boxes = new Map(nodes.map((node) => [node.name, boxOf(node, places[node.name], marks.nodes.get(node.name) ?? {})]));
  const blamed = new Set(marks.blamed.map(edgeKey)), own = new Set(edges.map(({ ends }) => edgeKey(ends)));
  const all = [...edges, ...marks.blamed.filter((ends) => !own.has(edgeKey(ends))).map((ends) => ({ ends, implied: true }))];
  const looks = (key) => ({ isBlamed: blamed.has(key), isSelected: !!selected?.edge && edgeKey(selected.edge) === key });
  return [
    ...all.map((edge) => drawnEdge({ ...edge, ...looks(edgeKey(edge.ends)) }, boxes, all.length < MOST_BENT)),
    ...[...boxes.values()].map((box) => drawnNode(box, selected?.node === box.node.name)),
  ];
}
