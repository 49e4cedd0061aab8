// Joins the text, the question and the commands of the document to its store.

import { answerMarks } from "./answer.js";
import "./collections.js";
import "./data.js";
import { byId, download, html, onFiles } from "./dom.js";
import { stepMarks } from "./orders.js";
import { fit, startPicture } from "./picture.js";
import { call, limits, send } from "./server.js";
import { act, change, changed, commit, isChanging, listen, now, place, state, travel, typed } from "./store.js";

function showDocument() {
  const { document: own, view } = now();
  const values = { text: own.draft ?? own.text, query: own.query, formula: own.data.formula ?? "" };
  for (const [id, value] of isChanging() ? [] : Object.entries(values)) {
    if (byId(id).value !== value) byId(id).value = value;
  }
  byId("text-fault").textContent = own.fault;
  byId("warnings").textContent = own.fault ? "" : view.warnings.map((text) => `Warning: ${text}`).join("\n");
  byId("undo").disabled = state.at === 0 && !isChanging();
  byId("redo").disabled = state.at === state.history.length - 1;
  for (const part of document.querySelectorAll("[data-panel]")) {
    const isOpen = part.dataset.panel === state.place.panel;
    if (part.matches("button")) part.setAttribute("aria-selected", isOpen);
    else part.hidden = !isOpen;
  }
}

function undoKeys(event) {
  const key = event.key.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key) || event.target.matches("#name, #filters *")) return;
  event.preventDefault();
  travel(key === "z" && !event.shiftKey ? -1 : 1);
}

const start = await call("start");
limits.megabytes = start.megabytes;
if (!state.history.length) {
  commit(start.first);
  Object.assign(state.place, start.results && { results: start.results, panel: "collections" });
}
byId("examples").append(...Object.keys(start.examples).map((name) => html("option", {}, name)));
byId("examples").onchange = ({ target }) => {
  change("afresh", start.examples[target.value]).then(fit);
  target.value = "";
};
byId("new").onclick = () => change("afresh", "").then(fit);
byId("undo").onclick = () => travel(-1);
byId("redo").onclick = () => travel(1);
byId("rescue").onclick = () => download("graph.txt", byId("text").value);
for (const id of ["text", "query"]) byId(id).oninput = ({ target }) => typed(target, changed(id, target.value));
for (const tab of document.querySelectorAll("[role=tab]")) tab.onclick = () => place({ panel: tab.dataset.panel });
onFiles("open", (files) => act(async () => commit(await send("open", files), { keepsOrder: true })).then(fit));
addEventListener("keydown", undoKeys);
listen(showDocument);
startPicture(() => stepMarks() ?? answerMarks());
place({});
