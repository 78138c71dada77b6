// Building the page. Strings become text nodes, so no name is ever read as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Wraps a handler, so that its failure is shown at the top of the page. */
export function reporting(handler) {
  return async (...values) => {
    byId("trouble").textContent = "";
    try {
      await handler(...values);
    } catch (error) {
      if (error.name === "AbortError") return;
      byId("trouble").textContent = error.message;
      byId("trouble").scrollIntoView({ block: "nearest" });
    }
  };
}

/** Gives a function whose every call aborts the signal that the call before it returned. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}

export const amount = (value) =>
  value.toLocaleString("en", { maximumFractionDigits: value < 100 ? 2 : 0 });

export const moment = (text) =>
  new Date(text).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

export const nameOf = (job) => job.name || `Job ${job.id.slice(0, 8)}`;
