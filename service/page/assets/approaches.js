// The approaches to choose from: the request's own, and each usual one that it lacks.

import { byId, element } from "./dom.js";
import { field, setValue, valueAt } from "./settings.js";

const DEFAULTS = [{ kind: "deterministic" }, { kind: "stochastic" }, { kind: "robust" }];
const RISK_AVERSE = { kind: "stochastic", label: "risk-averse", risk: { level: 0.9, weight: 0.5 } };
const AIMS = {
  deterministic: "Plans for the average demand alone.",
  stochastic: "Plans for the lowest cost on average over all scenarios.",
  averse: "Gives the costliest scenarios extra weight.",
  robust: "Plans for a forecast that may be wrong.",
  given: "Scores a plan of your own.",
};

const sortOf = (approach) => (approach.risk ? "averse" : approach.kind);

/** `onChange(approaches)` is told of each change. */
export function showApproaches(request, onChange) {
  const given = Array.isArray(request.approaches) ? request.approaches : DEFAULTS;
  const own = given.map((approach) => ({ ...structuredClone(approach) }));
  const lacking = structuredClone([...DEFAULTS, RISK_AVERSE]).filter(
    (usual) => !own.some((approach) => sortOf(approach) === sortOf(usual)),
  );
  const changed = () => onChange(numberChosen(rows));
  const rows = [...own, ...lacking].map((approach, at) => row(approach, at < own.length, changed));
  numberChosen(rows);
  byId("approaches").replaceChildren(...rows.map(({ view }) => view));
}

/** Tells each chosen row its place in the request, by which its errors find it. */
function numberChosen(rows) {
  const chosen = rows.filter(({ box }) => box.checked);
  for (const { view } of rows) delete view.dataset.pointer;
  chosen.forEach(({ view }, at) => (view.dataset.pointer = `/approaches/${at}`));
  return chosen.map(({ approach }) => approach);
}

function row(approach, checked, changed) {
  const box = element("input", { type: "checkbox", checked, onchange: changed });
  const name = element("strong", {}, approach.label || approach.kind || "unknown");
  const aim = element("span", { className: "hint" }, AIMS[sortOf(approach)] ?? "");
  const label = element("label", { className: "checkbox" }, box, element("span", {}, name, " ", aim));
  const view = element("div", { className: "approach" }, label);
  const dial = dialOf(approach);
  if (dial) {
    const turn = (value) => {
      if (approach.kind === "robust") approach.ambiguity ??= { kind: "moment" };
      setValue(approach, dial.path, value);
      changed();
    };
    view.append(field(dial, valueAt(approach, dial.path), turn));
  }
  return { approach, box, view };
}

/** The one number that makes an approach more or less cautious. */
function dialOf({ kind, risk, ambiguity }) {
  if (risk) return { label: "Weight on those, from 0 to 1", path: "risk/weight" };
  if (kind !== "robust") return null;
  if (ambiguity && ambiguity.kind !== "moment") return { label: "Radius", path: "ambiguity/radius" };
  return { label: "Means may be off by (0.5 is 50%)", path: "ambiguity/mean_tolerance", blank: "0.5" };
}
