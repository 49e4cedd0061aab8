// The calls to the server, and the watch on whether it still runs.

import { byId } from "./dom.js";

const WATCH_MILLISECONDS = 1500;
const tab = crypto.randomUUID();
export const limits = { megabytes: Infinity };

async function respond(path, options) {
  const response = await fetch(path, { method: "POST", ...options }).catch(() => null);
  const hasStopped = !response || response.status === 403;
  byId("stopped").toggleAttribute("hidden", !hasStopped);
  if (hasStopped) throw new Error("the server has stopped");
  if (response.ok) return response;
  const refusal = await response.json().catch(() => ({ fault: "the server failed; its terminal says why" }));
  throw new Error(refusal.fault);
}

const post = (path, body) =>
  respond(path, { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });

export const call = async (path, body = {}) => (await post(path, { tab, ...body })).json();
export const task = async (name, parts, files = []) => (await call(`task/${name}`, { arguments: parts, files })).value;
export const taskFile = async (name, ...parts) => (await post(`task/${name}`, { tab, arguments: parts })).blob();
export const exported = async (kind, document) => (await post(`export/${kind}`, document)).blob();

export async function send(path, files) {
  if (files.reduce((sum, file) => sum + file.size, 0) > limits.megabytes * 1e6) {
    throw new Error(`the page takes files of up to ${limits.megabytes} MB; use the command line for larger ones`);
  }
  const body = new FormData();
  for (const file of files) body.append("file", file);
  return (await respond(path, { body })).json();
}

setInterval(() => call("alive").catch(() => {}), WATCH_MILLISECONDS);
