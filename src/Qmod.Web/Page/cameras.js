// What is known of each camera's service, and whether it is still true.
import { NO_CONTACT, Refusal, ask } from "./api.js";
import { clearBanner, report } from "./banner.js";

/**
 * @typedef {object} Camera
 * @property {string} name
 * @property {any} status The last that was heard; null before the first.
 * @property {string | null} problem Why that is not current.
 * @property {boolean} is_off
 */

const SILENCE_MILLISECONDS = 2500;

/** @type {Camera[]} */
export let cameras = [];
/** @type {(() => void)[]} */
const followers = [];
let watchdog = 0, commands = 0;

/** @type {(follower: () => void) => unknown} */
export const follow = follower => followers.push(follower);

/** @type {(camera: Camera) => boolean} */
export const isWatching = camera => !camera.problem && camera.status.state === "watching";

/** Throws only if the browser is not signed in. */
export async function refreshCameras() {
  const commandsBefore = commands;
  try {
    const states = await ask("status", { seconds: 5 });
    // An answer that a command has overtaken would show the old state again.
    if (commands === commandsBefore) hear(states);
  } catch (error) {
    clearTimeout(watchdog);
    if (error instanceof Refusal && error.status === 401) throw error;
    loseContact(/** @type {Error} */ (error).message);
  }
}

/** @type {(wish: { armed: boolean, seconds?: number, camera: string | null }) => Promise<void>} */
export async function arm(wish) {
  /** @type {Camera[]} */
  const states = await ask("arm", { body: wish });
  commands++;
  update(cameras.map(camera => states.find(state => state.name === camera.name) ?? camera));
}

/** @type {(states: Camera[]) => void} */
function hear(states) {
  const isBack = states.some(state => !state.problem && cameras.find(camera => camera.name === state.name)?.problem);
  if (isBack) clearBanner();
  report("contact");
  clearTimeout(watchdog);
  watchdog = setTimeout(loseContact, SILENCE_MILLISECONDS);
  update(states);
}

function loseContact(problem = NO_CONTACT) {
  report("contact", problem);
  update(cameras.map(camera => ({ ...camera, problem, is_off: false })));
}

/** @type {(states: Camera[]) => void} */
function update(states) {
  cameras = states.map(state =>
    ({ ...state, status: state.status ?? cameras.find(camera => camera.name === state.name)?.status ?? null }));
  for (const follower of followers) follower();
}
