// The document and its history. Every change goes through here, one after another, and each tab has its own.

import { byId } from "./dom.js";
import { call } from "./server.js";

const MOST_STEPS = 100, TYPING_MILLISECONDS = 300, KEY = `pyrecover ${location.pathname}`;
const listeners = [], typing = new Map();
let queue = Promise.resolve(), waiting = 0;

// An entry of the history is a document with its view. `place` holds what is no part of it, such as the open panel.
export const state = { history: [], at: 0, place: { panel: "answer" }, ...JSON.parse(sessionStorage.getItem(KEY)) };
export const now = () => state.history[state.at];
// Once the server has stopped, what is on the screen may no longer be the document.
export const isChanging = () => waiting > 0 || typing.size > 0 || !byId("stopped").hidden;
export const listen = (listener) => listeners.push(listener);

// The question that results must answer to be current. There is none while the text cannot be read.
export const question = () => (now().document.draft === null && now().view.question) || null;

export function announce() {
  for (const listener of listeners) listener();
  document.body.toggleAttribute("data-changing", isChanging());
}

function keep() {
  for (let reach = MOST_STEPS; reach >= 0; reach = Math.ceil(reach / 2) - 1) {
    const start = Math.max(0, state.at - reach), history = state.history.slice(start, state.at + reach + 1);
    try {
      return sessionStorage.setItem(KEY, JSON.stringify({ ...state, history, at: state.at - start }));
    } catch {
      // The storage is full, so fewer steps are kept.
    }
  }
  byId("notice").textContent = "This document is too large to outlast a reload; save it.";
}

new MutationObserver(announce).observe(byId("stopped"), { attributes: true });

export function place(changes) {
  Object.assign(state.place, changes);
  keep();
  announce();
}

function enqueue(work) {
  waiting += 1;
  announce();
  queue = queue.then(work).catch((error) => (byId("notice").textContent = `Not done: ${error.message}`)).then(() => {
    waiting -= 1;
    keep();
    announce();
  });
  return queue;
}

// What is still being typed is made a step first.
export function act(work) {
  for (const finish of [...typing.values()]) finish();
  byId("notice").textContent = "";
  return enqueue(work);
}

export function typed(field, work) {
  const finish = () => {
    if (typing.get(field) !== finish) return;
    typing.delete(field);
    enqueue(work);
  };
  typing.set(field, finish);
  setTimeout(finish, TYPING_MILLISECONDS);
  byId("notice").textContent = "";
  announce();
}

// An order belongs to its question, so it ends with it.
export function commit(entry, { keepsOrder = false } = {}) {
  const before = now();
  if (before && !keepsOrder && JSON.stringify(before.view.question) !== JSON.stringify(entry.view.question)) {
    entry.document.order = { strategy: before.document.order.strategy };
  }
  if (JSON.stringify(entry) === JSON.stringify(before)) return;
  state.history = [...state.history.slice(Math.max(0, state.at + 1 - MOST_STEPS), state.at + 1), entry];
  state.at = state.history.length - 1;
}

export const changed = (...change) => async () => commit(await call("change", { document: now().document, change }));
export const change = (...change) => act(changed(...change));

// For the parts that only the browser looks into: the order, and the data's settings.
export const amended = (part, changes) => () =>
  commit({ ...now(), document: { ...now().document, [part]: { ...now().document[part], ...changes } } });

export const travel = (steps) => act(() => (state.at = Math.max(0, Math.min(state.history.length - 1, state.at + steps))));
