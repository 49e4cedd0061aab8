// Steps through a derivation, and lets the user take another move.

import { fileButton } from "./answer.js";
import { button, byId, formula, html } from "./dom.js";
import { Result } from "./result.js";
import { task } from "./server.js";
import { act, amended, listen, now, place, question, state } from "./store.js";

const OUTLOOKS = { true: "✓ leads to a formula", false: "✕ a dead end", null: "? not known to lead on" };
const LEGEND = "In the picture, nodes with the same c-number form a c-component. A summed node is summed out, a pinned indicator is held at observed, and a faint node is not in the kernel.";
const order = () => now().document.order;
const stepOf = ({ frames, focus }) => Math.min(frames.length - 1, order().step ?? focus);

// Looking at another step is kept in the document, but is no step of its history.
function goTo(step) {
  if (!walk.current || step < 0 || step >= walk.current.frames.length) return;
  order().step = step;
  place({});
}

const choose = (chosen) => act(amended("order", { chosen, step: undefined }));

function show(found) {
  const { frames, notation, typeset, command } = found, step = stepOf(found), frame = frames[step];
  if (!frame) return html("p", {}, "These rules have no step to take here.");
  const moves = frame.offers.map(({ text, leads_on, chosen }) => button(`${text} (${OUTLOOKS[leads_on]})`, () => choose(chosen)));
  return [
    html(
      "div",
      { class: "row" },
      button("← Previous step", () => goTo(step - 1), { id: "previous", disabled: step === 0 }),
      button("Next step →", () => goTo(step + 1), { id: "next", disabled: step === frames.length - 1 }),
      button("Forget my moves", () => choose([]), { disabled: !order().chosen?.length }),
      html("b", { id: "step" }, `Step ${step + 1} of ${frames.length}`),
    ),
    html("ol", { class: "steps" }, frames.map(({ text }, n) => html("li", {}, button(text, () => goTo(n), { "aria-current": String(n === step) })))),
    html("pre", {}, frame.kernel),
    html("h3", {}, moves.length ? "Other legal moves here" : "No other move is legal here"),
    html("div", { class: "row", id: "moves" }, moves),
    html("p", { class: "hint" }, LEGEND),
    html("h3", { id: "ending" }, typeset ? "This order gives" : "This order reaches no formula"),
    typeset && formula(typeset),
    notation && [
      html("pre", { id: "notation" }, notation),
      fileButton("Save the order", "order.txt", () => `${notation}\n`),
      html("details", {}, html("summary", {}, "The command that replays it"), html("pre", { id: "replay" }, command)),
    ],
  ];
}

const walk = new Result("order", {
  inputs: () => question() && [question(), order().strategy ?? "auto", order().chosen ?? []],
  compute: (...parts) => task("walk", parts),
  show,
  isWanted: () => state.place.panel === "orders",
});

let shownStep = null;
listen(() => {
  byId("strategy").value = order().strategy ?? "auto";
  const step = walk.current && stepOf(walk.current), focused = document.activeElement.id;
  if (step === null || step === shownStep) return;
  shownStep = step;
  walk.redraw();
  byId(focused)?.focus();
  walk.element.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
});
byId("strategy").onchange = ({ target: { value } }) => act(amended("order", { strategy: value, chosen: [], step: undefined }));
addEventListener("keydown", ({ key, target }) => {
  const steps = { ArrowLeft: -1, ArrowRight: 1 }[key];
  if (steps && state.place.panel === "orders" && walk.current && !target.matches("input, textarea, select")) goTo(stepOf(walk.current) + steps);
});

export function stepMarks() {
  const frame = state.place.panel === "orders" && walk.current?.frames[stepOf(walk.current)];
  if (!frame) return null;
  const nodes = now().view.nodes.map(({ name, role }) => {
    const component = frame.components.findIndex((names) => names.includes(name));
    const [isSummed, isPinned] = [frame.hidden, frame.pins].map((names) => names.includes(name));
    const words = [component >= 0 && `c${component + 1}`, isSummed && "summed", isPinned && "pinned"].filter(Boolean);
    return [name, { words, isSummed, component: component < 0 ? undefined : component, isGone: component < 0 && role !== "latent", colour: isPinned ? "#b36b00" : undefined }];
  });
  return { nodes: new Map(nodes), blamed: [] };
}
