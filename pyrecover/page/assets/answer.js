// The verdict with its formula and repairs, the check of a user's formula, and the downloads.

import { button, byId, download, formula, html } from "./dom.js";
import { exportedPicture } from "./picture.js";
import { Result } from "./result.js";
import { exported, task, taskFile } from "./server.js";
import { act, amended, change, now, question, state, typed } from "./store.js";

const SIGNS = { recoverable: "✓", not_recoverable: "✕", unknown: "?" };
const isOpen = (panel) => () => state.place.panel === panel;
const paragraphs = (texts) => texts.map((text) => html("p", {}, text));
const lack = () => (now().document.draft === null ? "Draw a graph, paste one, or pick an example." : "There is no answer while the text cannot be read.");

export const verdict = new Result("verdict", {
  inputs: () => question() && [question()],
  compute: (asked) => task("answer", [asked]),
  show: ({ verdict, headline }) => html("h2", { class: verdict }, `${SIGNS[verdict] ?? "!"} ${headline}`),
  lack,
});
const answered = () => verdict.current && [verdict.current];

// It is worked out only when it is opened.
export function proofOf(record, title) {
  const text = html("pre", {}, "Working…");
  const fill = () => task("proof", [record]).then((found) => `${found.text}\n\nChecks: ${found.checks}`, (error) => error.message);
  return html("details", { ontoggle: async ({ target }) => target.open && (text.textContent = await fill()) }, html("summary", {}, title), text);
}

export const fileButton = (title, name, content) =>
  button(title, () => Promise.resolve().then(content).then((made) => download(name, made), (error) => (byId("notice").textContent = error.message)));

function details(answer) {
  const shown = answer.formula && [
    answer.typeset && formula(answer.typeset),
    html("details", { open: !answer.typeset }, html("summary", {}, "The formula as text"), html("pre", {}, answer.formula)),
  ];
  return [
    paragraphs(answer.sentences),
    answer.verdict === "recoverable" ? shown : shown && html("details", {}, html("summary", {}, "The formula under that condition"), shown),
    proofOf(answer.result, answer.verdict === "unknown" ? "What blocked a derivation" : "The proof"),
  ];
}

function guidance({ repairs, advice }) {
  const offers = repairs.map(({ text, edges }) =>
    edges ? button(`Remove ${text}`, () => change("remove-edges", ...edges)) : html("span", {}, `No ${text}, which runs through a latent.`));
  return [
    offers.length > 0 && [html("h3", {}, "Repairs"), html("p", {}, "It is recoverable if you can defend any one of these."), html("div", { class: "row" }, offers)],
    html("h3", {}, "Advice"),
    paragraphs(advice),
  ];
}

const downloads = ({ result, verdict, command }) => [
  html("h3", {}, "The graph"),
  html(
    "div",
    { class: "row" },
    fileButton("Graph (dagitty)", "graph.dagitty", () => exported("dagitty", now().document)),
    fileButton("Picture (SVG)", "graph.svg", exportedPicture),
  ),
  result && [
    html("h3", {}, "The answer"),
    html(
      "div",
      { class: "row" },
      fileButton("Result (JSON)", "result.json", () => JSON.stringify(result)),
      verdict !== "unknown" && fileButton("Formula and proof (LaTeX)", "proof.tex", () => taskFile("latex", result)),
      verdict !== "unknown" && fileButton("Folder for a referee (ZIP)", "proof.zip", () => taskFile("certificate", result)),
    ),
    html("p", {}, "This command gives the same answer:"),
    html("pre", { id: "command" }, command),
  ],
];

new Result("answer", { inputs: answered, compute: async (answer) => answer, show: details });
new Result("guidance", {
  inputs: () => verdict.current && [question(), verdict.current.verdict],
  compute: (...parts) => task("guidance", parts),
  show: guidance,
  isWanted: isOpen("answer"),
});
new Result("downloads", { inputs: () => question() && [verdict.current ?? {}], compute: async (answer) => answer, show: downloads, lack });
new Result("judgement", {
  inputs: () => (question() && now().document.data.formula?.trim() ? [question(), now().document.data.formula] : null),
  compute: (...parts) => task("check", parts),
  show: ({ correct, headline, model }) => [
    html("p", { class: correct ? "recoverable" : correct === null ? "unknown" : "not_recoverable" }, headline),
    model && html("pre", {}, model),
  ],
  isWanted: isOpen("check"),
  lack: () => "Type a formula, or paste it as dosearch or causaleffect prints it, to learn whether it equals the question.",
});
byId("formula").oninput = ({ target }) => typed(target, amended("data", { formula: target.value }));
byId("save").onclick = () =>
  act(async () => {
    if (now().document.draft !== null) throw new Error("the text cannot be read; mend it, or undo, before you save");
    download("graph.pyrecover.json", await exported("document", now().document));
  });

export function answerMarks() {
  const { shadows = [], blamed = [] } = verdict.current ?? {};
  return { nodes: new Map(shadows.map((name) => [name, { words: ["shadow"], colour: "#1f6fb2" }])), blamed };
}
