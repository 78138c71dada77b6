// The view of earlier jobs.

import { get } from "./api.js";
import { byId, element, latestOnly, moment, nameOf, reporting } from "./dom.js";

const nextPage = latestOnly();

export function showJobs() {
  document.title = "Jobs · Surgeplan";
  byId("jobs").replaceChildren();
  byId("no-jobs").hidden = byId("older").hidden = true;
  return addPage(null);
}

async function addPage(cursor) {
  const query = Object.entries({ cursor, status: byId("status-filter").value });
  const search = new URLSearchParams(query.filter(([, value]) => value));
  const page = await get(`jobs?${search}`, { signal: nextPage() });
  byId("jobs").append(...page.jobs.map(row));
  byId("no-jobs").hidden = byId("jobs").hasChildNodes();
  byId("older").hidden = !page.next_cursor;
  byId("older").onclick = reporting(() => addPage(page.next_cursor));
}

function row(job) {
  const cells = [
    element("a", { href: `#/jobs/${job.id}` }, nameOf(job)),
    element("span", { className: `status ${job.status}` }, job.status),
    moment(job.created_at),
  ];
  return element("tr", {}, ...cells.map((cell) => element("td", {}, cell)));
}

byId("status-filter").onchange = reporting(showJobs);
