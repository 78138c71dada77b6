// The few settings that matter. Each edits one value of the request, and leaves the rest as it was.

import { byId, element } from "./dom.js";

const SETTINGS = [
  { label: "Name", path: "name", type: "text" },
  { label: "Budget for opening and capacity", path: "instance/budget", blank: "No limit" },
  { label: "Supply limit in each period", path: "instance/supply_limit", blank: "No limit" },
  { label: "Most depots open", path: "instance/max_open_depots", blank: "No limit" },
  { label: "Weight on equal service", path: "instance/equity/weight", blank: "None" },
  { label: "Score on demand multiplied by", path: "evaluation/scale", blank: "1" },
  { label: "Scenarios to plan on", path: "sampling/in_sample", blank: "100" },
  { label: "Scenarios to score on", path: "sampling/out_of_sample", blank: "1000" },
  { label: "Seconds for each plan, at most", path: "solver/time_limit_seconds", blank: "60" },
  { label: "Gap to accept (0.01 is 1%)", path: "solver/relative_gap", blank: "0.00001" },
  { label: "Test whether the plans really differ", path: "analysis/differences", type: "checkbox" },
];

/** `edit(path, value)` is told of each change. */
export function showSettings(request, edit) {
  const fields = SETTINGS.map((setting) => {
    const isByPeriod = valueAt(request, `${setting.path}_by_period`) != null;
    const shown = isByPeriod ? { ...setting, blank: "Set by period", disabled: true } : setting;
    const made = field(shown, valueAt(request, setting.path), (value) => edit(setting.path, value));
    made.dataset.pointer = `/${setting.path}`;
    return made;
  });
  byId("settings").replaceChildren(...fields);
}

/** A blank gives `undefined`, which leaves the value to its default. */
export function field({ label, type = "number", blank = "", disabled = false }, value, onChange) {
  const input = element("input", { type, step: "any", placeholder: blank, disabled });
  if (type === "checkbox") input.checked = value === true;
  else if (typeof value === (type === "text" ? "string" : "number")) input.value = value;
  input.onchange = () => {
    if (type === "checkbox") onChange(input.checked || undefined);
    else if (input.value === "") onChange(undefined);
    else onChange(type === "number" ? input.valueAsNumber : input.value);
  };
  const content = type === "checkbox" ? [input, label] : [label, input];
  return element("div", {}, element("label", { className: type }, ...content));
}

export const valueAt = (object, path) => path.split("/").reduce((at, step) => at?.[step], object);

/** A group that is left empty goes too: `equity` without a weight would be an error. */
export function setValue(object, path, value) {
  const [step, ...rest] = path.split("/");
  if (rest.length) {
    if (object[step]?.constructor !== Object) object[step] = {};
    setValue(object[step], rest.join("/"), value);
    if (!Object.keys(object[step]).length) delete object[step];
  } else if (value === undefined) {
    delete object[step];
  } else {
    object[step] = value;
  }
}
