// How near each plan is to proven: its best cost so far, against the bound below it.

import { amount, byId, element } from "./dom.js";

/** The news is the latest `progress` of each plan, by its label. */
export function showProgress(news) {
  byId("progress").replaceChildren(...[...news.values()].map(line));
}

function line({ plan, objective, bound, gap }) {
  const figures = [
    objective != null && `best so far ${amount(objective)}`,
    bound != null && `none below ${amount(bound)}`,
    gap != null && `gap ${Number((100 * gap).toPrecision(2))}%`,
  ];
  // Each fifth of the bar is a gap ten times smaller. On an even scale it would soon look full.
  const closed = gap == null ? {} : { value: Math.min(-Math.log10(Math.max(gap, 1e-9)), 5) };
  return element(
    "div",
    { className: "plan" },
    element("strong", {}, plan),
    element("progress", { max: 5, ariaLabel: `How far the gap of ${plan} has closed`, ...closed }),
    element("span", { className: "hint" }, figures.filter(Boolean).join(", ")),
  );
}
