// Calls to the public API. Addresses are relative, so the page works behind a path prefix.

import { messageOf } from "./dom.js";
import { prettyJson } from "./format.js";

/** @import {Draft, Problem} from "./types.js" */

/** Past this many characters, the curl command reads the request from a file. */
const LONGEST_INLINE_REQUEST = 20_000;

/** How often a request is sent to a service that says it is busy. */
const MOST_TRIES = 30;

/** The key lives in memory only, and is never written into the page or a command. */
export const credentials = { key: "" };

export class Refusal extends Error {
  /** @param {Problem} problem */
  constructor(problem) {
    super(problem.detail);
    this.problem = problem;
  }
}

export class FileFault extends Error {}

/** @param {unknown} error @returns {Problem} */
export function problemOf(error) {
  if (error instanceof Refusal) return error.problem;
  const title = error instanceof FileFault ? "The file cannot be used" : "The page failed";
  return { status: 0, title, detail: messageOf(error) };
}

/** @param {string} route @param {RequestInit} init */
async function fetchPatiently(route, init) {
  for (let tries = 1; ; tries += 1) {
    const response = await fetch(route, init);
    const seconds = Number(response.headers.get("Retry-After"));
    if (response.ok || !seconds || tries === MOST_TRIES) return response;
    await new Promise((resolve) => setTimeout(resolve, 1000 * seconds));
  }
}

/**
 * @param {string} route
 * @param {Draft} request
 * @param {AbortSignal} signal Aborting closes the connection, which stops the service's work.
 * @returns {Promise<unknown>}
 */
export async function post(route, request, signal) {
  const headers = new Headers({ "Content-Type": "application/json" });
  if (credentials.key) headers.set("Authorization", `Bearer ${credentials.key}`);
  const body = JSON.stringify(request);
  const response = await fetchPatiently(route, { method: "POST", headers, body, signal }).catch(
    () => undefined,
  );
  const reply = await response?.json().catch(() => undefined);
  signal.throwIfAborted();
  if (!response) {
    const detail = "Check that it is running and try again. Your inputs are kept.";
    throw new Refusal({ status: 0, title: "The service did not answer", detail });
  }
  if (response.ok && reply) return reply;
  if (typeof reply?.detail === "string") throw new Refusal(reply);
  const detail = `The reply, with status ${response.status}, was cut short or came from a proxy. Try again.`;
  throw new Refusal({ status: response.status, title: "The reply cannot be read", detail });
}

/** @param {string} route @param {Draft} request @param {string} fileName */
export function curlCommand(route, request, fileName) {
  const url = new URL(route, location.origin + location.pathname).href;
  const inline = JSON.stringify(request).length <= LONGEST_INLINE_REQUEST;
  const lines = [
    `curl -sS '${url.replaceAll("'", "%27")}'`,
    "-H 'Content-Type: application/json'",
    credentials.key && '-H "Authorization: Bearer $API_KEY"',
    // The shell expands nothing in a quoted here-document, and no line of JSON can end this one.
    inline
      ? `--data-binary @- <<'JSON'\n${prettyJson(request)}\nJSON`
      : `--data-binary @${fileName}`,
  ];
  return lines.filter(Boolean).join(" \\\n  ");
}
