// The view of one job: its progress while it runs, and then its report.

import { call, download, get } from "./api.js";
import { byId, element, moment, nameOf, reporting } from "./dom.js";
import { showProgress } from "./progress.js";

const RETRY_MILLISECONDS = 2000;
let path = null;

const isUnfinished = (job) => job.status === "queued" || job.status === "running";

export async function showJob(signal, id) {
  path = `jobs/${id}`;
  byId("job-name").textContent = "Job";
  byId("job-view").querySelector(".card").hidden = true;
  byId("report").replaceChildren();
  byId("progress").replaceChildren();
  let job = await get(path, { signal });
  showState(job);
  if (isUnfinished(job)) job = await follow(signal);
  if (job.status === "succeeded") await showReport(signal);
}

async function follow(signal) {
  const news = new Map();
  for (let cursor = 0; ; ) {
    try {
      const job = await get(path, { signal, headers: { Prefer: "wait=1" } });
      const log = await get(`${path}/events?cursor=${cursor}`, { signal });
      cursor = log.next_cursor;
      for (const { kind, progress } of [...log.events, job]) {
        if (kind === "requeued") news.clear();
        if (progress?.plan && progress.objective != null) news.set(progress.plan, progress);
      }
      showState(job);
      showProgress(isUnfinished(job) ? news : new Map());
      if (!isUnfinished(job)) return job;
    } catch (error) {
      // The job outlasts a restart of the service, so the page should too.
      if (!error.mayPass) throw error;
      byId("job-news").textContent = `${error.message} Trying again…`;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

function showState(job) {
  document.title = `${nameOf(job)} · Surgeplan`;
  byId("job-view").querySelector(".card").hidden = false;
  byId("job-name").textContent = nameOf(job);
  const status = byId("job-status");
  // A screen reader would announce it again at every poll.
  if (status.textContent !== job.status) status.textContent = job.status;
  status.className = `status ${job.status}`;
  byId("job-news").textContent = newsOf(job);
  byId("job-error").textContent = job.error?.message ?? "";
  for (const button of document.querySelectorAll("[data-when]")) {
    button.hidden = !button.dataset.when.includes(job.status);
  }
  byId("stop").disabled = job.stop_requested;
}

function newsOf(job) {
  if (!isUnfinished(job)) {
    const wasStopped = job.stop_requested && job.status === "succeeded";
    return `${moment(job.finished_at)}${wasStopped ? ", stopped with the best plans so far" : ""}`;
  }
  if (job.stop_requested) return "Stopping, and scoring the best plans so far…";
  if (job.status === "queued") return "Waiting for a free solver…";
  const work = [job.progress?.plan, job.progress?.stage ?? "starting"].filter(Boolean).join(": ");
  return job.attempts > 1 ? `${work} (attempt ${job.attempts})` : work;
}

async function showReport(signal) {
  byId("report").replaceChildren(element("p", { className: "hint" }, "Drawing the report…"));
  const srcdoc = await call(`${path}/report`, { signal })
    .then((response) => response.text())
    .finally(() => signal.aborted || byId("report").replaceChildren());
  // No script may run in it. Its origin is ours, so that we can measure it and print it.
  const sandbox = "allow-same-origin allow-modals";
  const frame = element("iframe", { title: "Report", sandbox, srcdoc });
  frame.onload = () => {
    const { body } = frame.contentDocument;
    const fit = () => (frame.height = body.offsetHeight + 2);
    new ResizeObserver(() => requestAnimationFrame(fit)).observe(body);
  };
  byId("report").replaceChildren(frame);
}

byId("stop").onclick = reporting(() => call(`${path}/stop`, { method: "POST" }));
byId("cancel").onclick = reporting(async () => {
  if (!confirm("Cancel this job, and discard its plans?")) return;
  await call(`${path}/cancel`, { method: "POST" });
});
byId("delete").onclick = reporting(async () => {
  if (!confirm("Delete this job, with its request and its result?")) return;
  await call(path, { method: "DELETE" });
  location.replace("#/jobs");
});
byId("again").onclick = () => (location.hash = `#/${path}/again`);
byId("print").onclick = () => byId("report").querySelector("iframe")?.contentWindow.print();
for (const button of document.querySelectorAll("[data-file]")) {
  const { file } = button.dataset;
  button.onclick = reporting(() => download(`${path}/${file}`, `${file}.json`));
}
