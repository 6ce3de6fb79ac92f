import { byId } from "./dom.js";

/** @typedef {{ name: string | null, polygon: number[][], origin: number | null }} Area */
/** @typedef {{ zones: Area[], ignored: Area[] }} Areas */

/**
 * Posts if it is given a body. A refusal is thrown in the server's words.
 * @param {string} path
 * @param {object} [body]
 * @returns {Promise<any>}
 */
export async function ask(path, body) {
  const response = await fetch(`api/${path}`, body && { method: "POST", body: JSON.stringify(body) }).catch(() => {
    throw new Error("qmod web does not answer. Check that it and the SSH tunnel are still running.");
  });
  const reply = await response.json().catch(() => ({}));
  if (response.status === 401) byId("sign-in").hidden = !reply.needs_password;
  if (!response.ok) throw new Error(reply.error ?? `The answer was ${response.status}.`);
  return reply;
}

/** @type {Map<string, string>} */
const problems = new Map();

/**
 * Shows what goes wrong, until the same job next succeeds.
 * @type {(job: string, work: () => Promise<unknown>) => Promise<void>}
 */
export async function attempt(job, work) {
  try {
    await work();
    problems.delete(job);
  } catch (error) {
    problems.set(job, /** @type {Error} */ (error).message);
  }
  const text = [...new Set(problems.values())].join(" ");
  Object.assign(byId("problem"), { textContent: text, hidden: !text });
}

/**
 * Repeats some work while the page is in view. A slow device or link only makes it rarer.
 * @type {(milliseconds: number, work: () => Promise<unknown>) => Promise<void>}
 */
export async function poll(milliseconds, work) {
  for (;;) {
    if (!document.hidden) await work();
    await new Promise(resolve => setTimeout(resolve, milliseconds));
  }
}
