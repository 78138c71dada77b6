// Puts each error beside its place.

import { byId, element } from "./dom.js";

export function clearFaults() {
  for (const note of document.querySelectorAll(".fault")) note.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

/** Errors of an import. Their details name the file, sheet, row and column. */
export function showFileFaults(errors) {
  for (const { pointer, detail } of errors) {
    const [, part] = pointer.split("/");
    const option = part && byId("forecast-options").elements[part];
    const isOfForecast = option || part === "file";
    if (isOfForecast) byId("forecast-details").open = true;
    if (option) besideField(option.closest("div"), detail);
    else inList(isOfForecast ? "forecast-errors" : "source-errors", detail);
  }
}

/** Errors of a request: at the field that sets the value, or else with the way to it. */
export function showRequestFaults(errors, request) {
  const fields = [...document.querySelectorAll("#choices:not([hidden]) [data-pointer]")];
  for (const { pointer, detail } of errors) {
    const field = fields.findLast(({ dataset }) => `${pointer}/`.startsWith(`${dataset.pointer}/`));
    if (field) besideField(field, detail);
    else inList("source-errors", element("strong", {}, placeOf(pointer, request)), detail);
  }
}

export function goToFirstFault() {
  const first = document.querySelector(".fault");
  (first?.parentElement.querySelector("[aria-invalid]") ?? first)?.focus();
}

function inList(id, ...content) {
  byId(id).append(element("li", { className: "fault", tabIndex: -1 }, ...content));
}

function besideField(field, detail) {
  const id = `fault-${document.querySelectorAll(".fault").length}`;
  field.append(element("p", { id, className: "fault error", role: "alert" }, detail));
  const input = field.querySelector("input");
  input?.setAttribute("aria-invalid", "true");
  input?.setAttribute("aria-describedby", id);
}

/** Such as `instance › depots › no. 3 (Atlanta) › opening_cost = -5`. */
function placeOf(pointer, request) {
  let value = request;
  const steps = pointer.split("/").slice(1).map((escaped) => {
    const step = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
    const isInList = Array.isArray(value);
    value = value?.[step];
    if (!isInList) return step;
    return `no. ${Number(step) + 1}${typeof value?.id === "string" ? ` (${value.id})` : ""}`;
  });
  const isPlain = value !== undefined && typeof value !== "object";
  return steps.join(" › ") + (isPlain ? ` = ${JSON.stringify(value).slice(0, 80)}` : "");
}
