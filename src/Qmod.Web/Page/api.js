export const NO_CONTACT = "No contact with qmod web. Check the network, or the SSH tunnel.";

/** A search may have to read a whole card first. */
export const SEARCH_SECONDS = 60;

/** The server has answered, and said no. */
export class Refusal extends Error {
  /** @param {number} status @param {{ error?: string, needs_password?: boolean }} reply */
  constructor(status, reply) {
    super(reply.error ?? `The answer was ${status}.`);
    this.status = status;
    this.needsPassword = reply.needs_password ?? false;
  }
}

/**
 * Posts if it is given a body. Every request has a time limit, since a stalled link never fails by itself.
 * @param {string} path
 * @param {{ body?: object, seconds?: number }} options
 * @returns {Promise<any>} JSON, or else a Blob.
 */
export async function ask(path, { body, seconds = 15 } = {}) {
  const limit = new AbortController(), timer = setTimeout(() => limit.abort(), seconds * 1000);
  let response, reply;
  try {
    response = await fetch(`api/${path}`, { signal: limit.signal, ...body && { method: "POST", body: JSON.stringify(body) } });
    reply = await (response.headers.get("Content-Type") === "application/json" ? response.json() : response.blob());
  } catch {
    throw new Error(NO_CONTACT);
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new Refusal(response.status, reply);
  return reply;
}

/**
 * Repeats some work, which must not throw, while the page is in view. A slow device or link only makes it rarer.
 * @type {(milliseconds: number, work: () => unknown) => Promise<void>}
 */
export async function poll(milliseconds, work) {
  for (;;) {
    if (document.hidden) await new Promise(resolve => document.addEventListener("visibilitychange", resolve, { once: true }));
    await work();
    await new Promise(resolve => setTimeout(resolve, milliseconds));
  }
}
