// The public API. Paths are relative, so that the page also works under a proxy's prefix.

import { element } from "./dom.js";
import { askForKey, storedKey } from "./key.js";

export class Problem extends Error {
  constructor({ status, code, detail, errors }) {
    super(detail);
    this.code = code;
    this.errors = errors ?? [{ pointer: "", detail }];
    this.isInInput = status === 413 || status === 422;
    this.mayPass = status === 0 || status === 429 || status > 500;
  }
}

export async function call(path, options = {}) {
  for (;;) {
    const key = storedKey();
    const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
    const response = await fetch(path, { ...options, headers }).catch((error) => {
      if (error.name === "AbortError") throw error;
      throw new Problem({ status: 0, detail: "The service cannot be reached." });
    });
    if (response.ok) return response;
    const mayRetry = response.status === 401 && (key !== storedKey() || (await askForKey()));
    if (!mayRetry) throw await problemOf(response);
  }
}

async function problemOf(response) {
  const { status } = response;
  if (status === 401) return new Problem({ status, detail: "This service needs a key." });
  // A proxy's error page is no problem document.
  const plain = { status, detail: `The service answered with the status ${status}.` };
  return new Problem({ ...plain, ...(await response.json().catch(() => ({}))) });
}

export const get = async (path, options) => (await call(path, options)).json();

/** The body is a form, or JSON as text or in a file. */
export function post(path, body, { headers, signal } = {}) {
  const type = body instanceof FormData ? {} : { "Content-Type": "application/json" };
  return get(path, { method: "POST", body, headers: { ...type, ...headers }, signal });
}

/** A plain link could not carry the key. */
export async function download(path, fallbackName) {
  const response = await call(path);
  const disposition = response.headers.get("Content-Disposition") ?? "";
  const name = disposition.match(/filename\*=UTF-8''(.+)/) ?? disposition.match(/filename="(.+?)"/);
  const href = URL.createObjectURL(await response.blob());
  element("a", { href, download: name ? decodeURIComponent(name[1]) : fallbackName }).click();
  // Some browsers read the address only once the user has chosen where to save.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
