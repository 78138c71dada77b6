// The view that makes a request, checks it after every change, and submits it.

import { download, get, post } from "./api.js";
import { showApproaches } from "./approaches.js";
import { byId, element, latestOnly, nameOf, reporting } from "./dom.js";
import { clearFaults, goToFirstFault, showFileFaults, showRequestFaults } from "./faults.js";
import { setValue, showSettings } from "./settings.js";
import { readSource, sortFiles } from "./source.js";

const nextCheck = latestOnly();
let examples = null;
let source = {};
let request = null;
let importWarnings = [];
/** Kept apart from the request, so that they outlast a change of forecast. */
let edits = new Map();
/** Stays until the request changes, so that a second click or a retry makes no second job. */
let idempotencyKey = null;

export async function showDraft(signal, jobId) {
  document.title = "New plan · Surgeplan";
  if (!examples) {
    examples = await get("examples", { signal });
    byId("example").append(...examples.map(({ name }) => element("option", {}, name)));
  }
  if (jobId) {
    const paths = [`jobs/${jobId}`, `jobs/${jobId}/request`];
    const [job, earlier] = await Promise.all(paths.map((path) => get(path, { signal })));
    history.replaceState(null, "", "#/");
    source = {};
    await startFrom({ request: earlier }, `the request of “${nameOf(job)}”`);
  }
}

function startFrom(base, name, example = null) {
  source = { forecast: source.forecast, regions: source.regions, ...base };
  edits = new Map();
  byId("example").value = example?.name ?? "";
  byId("example-summary").textContent = example?.summary ?? "";
  byId("source-name").textContent = `Using ${name}`;
  return load();
}

async function load() {
  const signal = nextCheck();
  const names = [source.forecast, source.regions].filter(Boolean).map((file) => file.name);
  byId("forecast-name").textContent = `Using ${names.join(" and ")}`;
  byId("forecast-chosen").hidden = !names.length;
  byId("choices").hidden = true;
  request = null;
  importWarnings = [];
  showFindings("Reading…");
  const options = [...new FormData(byId("forecast-options"))].filter(([, value]) => value !== "");
  try {
    ({ request, warnings: importWarnings } = await readSource(source, options, signal));
  } catch (error) {
    if (!signal.aborted) showFindings("");
    if (!error.isInInput) throw error;
    return showFileFaults(error.errors);
  }
  if (!request) {
    const advice = "The forecast is read. Now add a workbook or a request with its depots and sites.";
    return showFindings(source.forecast ? advice : "");
  }
  for (const [path, value] of edits) setValue(request, path, value);
  showApproaches(request, (approaches) => edit("approaches", approaches));
  showSettings(request, edit);
  byId("choices").hidden = false;
  await check();
}

const edit = reporting((path, value) => {
  if (!request) return undefined; // Hiding a field in mid-edit makes it report a change.
  edits.set(path, value);
  setValue(request, path, value);
  return check();
});

async function check() {
  idempotencyKey = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const answer = await send("validate", { signal: nextCheck() });
  if (!answer) return;
  const { depots, sites, periods, in_sample: scenarios } = answer.sizes;
  const counts = Object.entries({ depot: depots, site: sites, period: periods, scenario: scenarios });
  const words = counts.map(([noun, n]) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`);
  showFindings(`Ready: ${words.join(", ")}.`, answer.warnings);
}

/** Gives nothing if the request has faults, which are then shown. */
async function send(path, options) {
  try {
    return await post(path, JSON.stringify(request), options);
  } catch (error) {
    if (!error.isInInput) throw error;
    showFindings("Not ready: correct what is marked.");
    showRequestFaults(error.errors, request);
    return null;
  }
}

function showFindings(state, warnings = []) {
  clearFaults();
  byId("sizes").textContent = state;
  const all = [...importWarnings, ...warnings];
  byId("warnings").replaceChildren(...all.map(({ message }) => element("li", {}, message)));
}

async function takeFiles(files) {
  if (!files.length) return;
  const { forecast, others, isRequest } = await sortFiles(files);
  if (forecast) {
    source.forecast = forecast;
    byId("forecast-details").open = true;
  }
  if (!others.length) return load();
  const base = isRequest ? { file: others[0] } : { workbook: others };
  return startFrom(base, others.map((file) => file.name).join(", "));
}

/** Empties the input, so that choosing the same file again, once it is mended, is a change. */
function chosenFiles(input) {
  const files = [...input.files];
  input.value = "";
  return files;
}

const nextExample = latestOnly();
byId("example").onchange = reporting(async ({ target }) => {
  const example = examples.find(({ name }) => name === target.value);
  if (!example) return;
  const ready = await get(`examples/${example.name}`, { signal: nextExample() });
  await startFrom({ request: ready }, `the example ${example.name}`, example);
});
byId("files").onchange = reporting(({ target }) => takeFiles(chosenFiles(target)));
byId("draft-view").ondragover = (event) => event.preventDefault();
byId("draft-view").ondrop = reporting((event) => {
  if (event.target.type === "file") return undefined; // That input takes the files itself.
  event.preventDefault();
  return takeFiles([...event.dataTransfer.files]);
});
byId("forecast-options").onchange = reporting(({ target }) => {
  if (target.type === "file") [source[target.id]] = chosenFiles(target);
  return load();
});
byId("remove-forecast").onclick = reporting(() => {
  source.forecast = source.regions = undefined;
  byId("forecast-options").reset();
  return load();
});
byId("template").onclick = reporting(() => download("imports/template.xlsx"));
byId("choices").onsubmit = reporting(async (event) => {
  event.preventDefault();
  nextCheck();
  const job = await send("solve", { headers: { "Idempotency-Key": idempotencyKey } });
  if (!job) return goToFirstFault();
  location.hash = `#/jobs/${job.id}`;
  return check();
});
