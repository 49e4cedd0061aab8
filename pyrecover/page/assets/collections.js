// Pages, sorts and searches a collection of results. The server holds it, so it may be large.

import { fileButton, proofOf } from "./answer.js";
import { button, byId, html, onFiles, present } from "./dom.js";
import { Result } from "./result.js";
import { call, send, taskFile } from "./server.js";
import { act, commit, listen, now, place, state } from "./store.js";

const form = byId("filters"), fault = byId("results-fault");
const listing = () => state.place.listing ?? {};
const list = (changes) => place({ listing: { ...listing(), page: 0, ...changes } });
const table = (header, rows) =>
  html("table", {}, html("tr", {}, header.map((cell) => html("th", {}, cell))), rows.map((row) => html("tr", {}, row.map((cell) => html("td", {}, cell)))));

const open = (number) =>
  act(async () => {
    const { record, opened } = await call("row", { key: state.place.results.key, number });
    commit({ ...opened, document: { ...opened.document, data: now().document.data } });
    const proof = proofOf(record, `The stored result of ${record.name ?? "this row"} under ${record.strategy}: ${record.verdict}`);
    const folder = (record.witness || record.derivation) && fileButton("Its folder for a referee (ZIP)", "proof.zip", () => taskFile("certificate", record));
    byId("stored").replaceChildren(...present([proof, folder]));
    proof.open = true;
  });

function show({ count, page, pages, columns, rows }) {
  const { sort, descending } = listing();
  const header = columns.map((name) => button(name + (name === sort ? (descending ? " ▼" : " ▲") : ""), () => list({ sort: name, descending: name === sort && !descending })));
  const turn = (text, to) => button(text, () => list({ page: to }), { disabled: to < 0 || to >= pages || to === page });
  return [
    html("p", { class: "row" }, turn("First", 0), turn("Previous", page - 1), turn("Next", page + 1), turn("Last", pages - 1), `${count.toLocaleString("en")} results fit. Page ${page + 1} of ${Math.max(1, pages)}.`),
    table(header, rows.map(([number, name, ...cells]) => [button(name, () => open(number)), ...cells])),
  ];
}

new Result("results", {
  inputs: () => (state.place.results ? [{ ...listing(), key: state.place.results.key }] : null),
  compute: (asked) => call("rows", asked),
  show,
  lack: () => "Open what batch or hunt wrote. Larger files open with: pyrecover explore --results FILE",
});

let shownKey = null;
listen(() => {
  const { key, runs, faults } = state.place.results ?? {};
  if (!key || key === shownKey) return;
  shownKey = key;
  const rows = Object.entries(runs);
  byId("runs").replaceChildren(table(["strategy", ...Object.keys(rows[0][1])], rows.map(([run, counts]) => [run, ...Object.values(counts).map((n) => n.toLocaleString("en"))])));
  form.strategy.replaceChildren(html("option", { value: "" }, "any strategy"), ...rows.map(([run]) => html("option", {}, run)));
  for (const field of form.elements) field[field.type === "checkbox" ? "checked" : "value"] = listing()[field.name] ?? "";
  form.hidden = false;
  fault.textContent = faults.join("\n");
  byId("stored").replaceChildren();
});

onFiles("results-file", async (files) => {
  fault.textContent = "Reading…";
  try {
    place({ results: await call("collection", await send("upload", files)), listing: {} });
  } catch (error) {
    fault.textContent = error.message;
  }
});
form.onsubmit = (event) => event.preventDefault();
form.oninput = () => list({ ...Object.fromEntries(new FormData(form)), disagrees: form.disagrees.checked });
