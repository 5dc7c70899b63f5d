// Talks to the server.

/** A request that failed. A `status` of 0 means that there was no answer. */
export class Refusal extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** @returns {never} */
function unanswered() {
  throw new Refusal("The server does not answer. Check that it is running.", 0);
}

/**
 * @param {string} method
 * @param {string} url
 * @param {unknown} [body] a file, or anything that JSON can say
 */
export async function send(method, url, body) {
  const isJson = body !== undefined && !(body instanceof Blob);
  const response = await fetch(url, {
    method,
    headers: isJson ? { "content-type": "application/json" } : {},
    body: isJson ? JSON.stringify(body) : body,
  }).catch(unanswered);
  if (response.status === 401) location.assign(`/sign-in?next=${location.pathname}`);
  if (response.ok) return response;
  const text = await response.text();
  const isOurs = response.headers.get("content-type") === "application/json";
  throw new Refusal(isOurs ? JSON.parse(text).error : text || response.statusText, response.status);
}

/**
 * @param {string} method
 * @param {string} path under `/api`
 * @param {unknown} [body]
 * @returns {Promise<any>}
 */
export async function call(method, path, body) {
  return (await send(method, `/api${path}`, body)).json().catch(unanswered);
}

/** @param {string} path */
export function get(path) {
  return call("GET", path);
}

/** @param {unknown} failure @param {number[]} statuses */
export function hasStatus(failure, ...statuses) {
  return failure instanceof Refusal && statuses.includes(failure.status);
}

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** What this server has and allows. It is filled in before the first page is drawn. */
export const server = /** @type {import("./types.js").Server} */ ({});

/** Goes to one of our pages. @param {string} path @param {boolean} [replace] whether Back should skip this one */
export function go(path, replace = false) {
  history[replace ? "replaceState" : "pushState"](null, "", path);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** A text that is the same for equal values. The server sends fields in no fixed order. @param {unknown} value */
export function keyOf(value) {
  return JSON.stringify(value, (_, part) =>
    part?.constructor === Object ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1))) : part,
  );
}
