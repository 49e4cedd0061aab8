// A data file, its settings, and the study's report.

import { fileButton } from "./answer.js";
import { byId, onFiles } from "./dom.js";
import { Result } from "./result.js";
import { call, send, task } from "./server.js";
import { act, amended, isChanging, listen, now, question, state, typed } from "./store.js";

const form = byId("data-settings"), data = () => now().document.data;

// The server has escaped every name. The report's first section is the graph, which stands beside it here.
function show(report) {
  const parts = [...new DOMParser().parseFromString(report, "text/html").body.children];
  const start = parts.filter((part) => part.matches("h2"))[1];
  return [fileButton("Save the report", "report.html", () => report), parts.slice(parts.indexOf(start))];
}

new Result("study", {
  inputs: () => (question() && data().key ? [question(), data().settings ?? {}, data().key] : null),
  compute: (asked, settings, key) => task("study", [asked, settings], [key]),
  show,
  isWanted: () => state.place.panel === "data",
  lack: () => "CSV, Excel, R, SAS, Stata, SPSS or Parquet, with a column for each variable of the graph.",
});

// A file that does not fit replaces none that was there. The first is kept, since the graph may be what is wrong.
onFiles("data-file", async ([file]) => {
  const fault = byId("data-fault");
  fault.textContent = "";
  try {
    const [key] = (await send("upload", [file])).keys;
    if (data().key && question()) await call("fits", { question: question(), settings: data().settings ?? {}, key });
    act(amended("data", { key, name: file.name }));
  } catch (error) {
    fault.textContent = `${error.message}${data().key ? `\n${data().name} stays.` : ""}`;
  }
});
form.onsubmit = (event) => event.preventDefault();
form.oninput = () => typed(form, amended("data", { settings: Object.fromEntries(new FormData(form)) }));
listen(() => {
  byId("data-name").textContent = data().name ?? "";
  for (const field of isChanging() ? [] : form.querySelectorAll("input")) field.value = data().settings?.[field.name] ?? "";
});
