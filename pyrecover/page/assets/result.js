// A part of the page that shows something computed. It knows from what, and is marked as old once that has changed.

import { byId, html, present } from "./dom.js";
import { announce, isChanging, listen } from "./store.js";

export class Result {
  // `inputs` gives what it depends on now, or null if nothing can be asked. It is computed only while it `isWanted`.
  constructor(id, { inputs, compute, show, isWanted = () => true, lack = () => "" }) {
    Object.assign(this, { element: byId(id), inputs, compute, show, isWanted, lack, value: null });
    listen(() => this.refresh());
  }

  get isCurrent() {
    return !isChanging() && this.shown === JSON.stringify(this.inputs());
  }

  // Its value, if that is current.
  get current() {
    return this.isCurrent ? this.value : null;
  }

  refresh() {
    const inputs = this.inputs(), key = JSON.stringify(inputs);
    if (!isChanging() && this.isWanted() && key !== this.asked) {
      this.asked = key;
      if (inputs === null) this.take(key, null, this.lack() && html("p", { class: "hint" }, this.lack()));
      else if (key !== this.shown) this.ask(key, inputs);
    }
    this.element.classList.toggle("old", !this.isCurrent);
    this.element.inert = !this.isCurrent;
    this.element.dataset.why = byId("stopped").hidden ? "old: working on the new one" : "old";
  }

  async ask(key, inputs) {
    const turn = (this.turn = Symbol());
    if (!this.element.hasChildNodes()) this.element.append(html("p", { class: "hint" }, "Working…"));
    const outcome = await this.compute(...inputs).then((value) => ({ value }), (error) => ({ error }));
    if (turn !== this.turn || key !== this.asked) return;
    const { value = null, error } = outcome;
    this.take(key, value, error ? html("p", { class: "fault" }, error.message) : this.show(value));
    announce();
  }

  take(key, value, content) {
    Object.assign(this, { shown: key, value });
    this.element.replaceChildren(...present(content));
  }

  redraw() {
    if (this.value) this.take(this.shown, this.value, this.show(this.value));
  }
}
