import { byId, say } from "./dom.js";

/** @type {Map<string, string>} */
const problems = new Map();

/** @param {string} job */
export function report(job, problem = "") {
  if (problem) problems.set(job, problem);
  else problems.delete(job);
  say(byId("problem"), [...new Set(problems.values())].join(" "));
}

/** A problem that still stands is reported again by its next attempt. */
export function clearBanner() {
  for (const job of problems.keys()) report(job);
}

/**
 * Shows what goes wrong, until the same job next succeeds.
 * @type {(job: string, work: () => unknown) => Promise<boolean>}
 */
export async function attempt(job, work) {
  try {
    await work();
    report(job);
  } catch (error) {
    report(job, /** @type {Error} */ (error).message);
  }
  return !problems.has(job);
}

byId("problem").onclick = clearBanner;
