// From what the user gave to a request.

import { post } from "./api.js";

/**
 * The source has a `workbook` (files), a `file` of JSON or a `request`, and perhaps a `forecast`
 * and `regions`. Gives the request, which may still have faults, and the import's warnings.
 */
export async function readSource(source, options, signal) {
  const { workbook, forecast, regions } = source;
  if (workbook) {
    const parts = [...workbook.map((file) => ["files", file]), ["forecast", forecast]];
    return upload("imports/workbook/review", [...parts, ["regions", regions]], options, signal);
  }
  const request = source.file ? await readJson(source.file, signal) : structuredClone(source.request);
  if (!forecast) return { request, warnings: [] };
  const parts = Object.entries({ file: forecast, regions });
  const { periods, demand, warnings } = await upload("imports/forecast", parts, options, signal);
  if (request) request.instance = { ...request.instance, periods, demand };
  return { request, warnings };
}

function upload(path, parts, options, signal) {
  const form = new FormData();
  for (const [name, file] of parts) if (file) form.append(name, file);
  return post(`${path}?${new URLSearchParams(options)}`, form, { signal });
}

async function readJson(file, signal) {
  // The service names the line of a syntax error, and refuses the duplicate keys that we would not see.
  const problem = await post("validate", file, { signal }).then(() => null, (error) => error);
  if (problem && !["invalid_request", "problem_too_large"].includes(problem.code)) throw problem;
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 0xff: "utf-16le", 0xfe: "utf-16be" }[bytes[0]] ?? "utf-8";
  let request;
  try {
    request = JSON.parse(new TextDecoder(encoding).decode(bytes));
  } catch {
    throw problem ?? new Error(`${file.name}: Save this file as UTF-8, and choose it again.`);
  }
  if (request?.constructor !== Object) throw problem;
  return request;
}

/** Sorts files that were dropped together. The service finds a forecast among a workbook's files. */
export async function sortFiles(files) {
  const starts = await Promise.all(files.map((file) => file.slice(0, 2000).text()));
  const isJson = (file, at) => /\.json$/i.test(file.name) || /^\s*\{/.test(starts[at]);
  const isForecast = (_, at) => /^PAR1|^[^\n]*\b(output_type|target_end_date|\w+_2\.5)\b/i.test(starts[at]);
  const forecast = files.find(isForecast);
  const others = files.filter((file) => file !== forecast);
  const isRequest = others.length === 1 && isJson(others[0], files.indexOf(others[0]));
  return { forecast, others, isRequest };
}
