// Shows the view that the address names, so that reloading and the back button work.

import { byId, latestOnly, reporting } from "./dom.js";
import { showDraft } from "./draft.js";
import { showJob } from "./job.js";
import { showJobs } from "./jobs.js";

const VIEWS = [
  [/^#\/jobs\/([\w-]+)$/, "job-view", showJob],
  [/^#\/jobs$/, "jobs-view", showJobs],
  [/^(?:#\/jobs\/([\w-]+)\/again$)?/, "draft-view", showDraft],
];
const nextVisit = latestOnly();

const route = reporting((event) => {
  const [pattern, shown, show] = VIEWS.find(([pattern]) => pattern.test(location.hash));
  for (const [, id] of VIEWS) byId(id).hidden = id !== shown;
  const showing = show(nextVisit(), location.hash.match(pattern)[1]);
  if (event) byId(shown).querySelector("h1").focus();
  return showing;
});

addEventListener("hashchange", route);
route();
