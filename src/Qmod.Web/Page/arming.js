import { attempt } from "./banner.js";
import { arm } from "./cameras.js";
import { fromTemplate, part, say } from "./dom.js";
import { deviceTime } from "./text.js";

/** @typedef {import("./cameras.js").Camera} Camera */

/** @type {Intl.DateTimeFormatOptions} */
const DATE_AND_TIME = { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit" };

/** @type {(camera: string | null) => HTMLElement} Without a name, they are for all cameras. */
export function armButtons(camera) {
  const buttons = fromTemplate("arm-buttons");
  part(buttons, "arm").onclick = () => attempt("arm", () => arm({ armed: true, camera }));
  part(buttons, "disarm").onclick = () =>
    attempt("arm", () => arm({ armed: false, seconds: Number(part(buttons, "pause").value), camera }));
  return buttons;
}

/** @type {(camera: Camera) => string} */
export function armingText({ status, problem, is_off }) {
  if (problem) return is_off ? "Not running" : "No contact";
  const arming = status.armed ? "Armed" : "Disarmed", change = status.next_arm_change;
  return change ? `${arming} until ${deviceTime(change, DATE_AND_TIME)}` : arming;
}

/**
 * The worst news of any camera. One that is switched off counts only if all are.
 * @type {(badge: HTMLElement, cameras: Camera[]) => void}
 */
export function showBadge(badge, cameras) {
  const on = cameras.filter(camera => !camera.is_off), armed = on.filter(camera => camera.status?.armed).length;
  const [text, tone] = on.length === 0 || on.some(camera => camera.problem) ? ["No contact", "bad"]
    : on.some(camera => camera.status.motion) ? ["Motion", "bad"]
    : on.some(camera => camera.status.faults.length) ? ["Fault", "bad"]
    : armed === 0 ? ["Disarmed", ""]
    : on.some(camera => camera.status.state === "starting") ? ["Starting", ""]
    : armed === cameras.length ? ["Armed", "good"]
    : [`${armed}/${cameras.length} armed`, ""];
  say(badge, text);
  badge.className = `badge ${tone}`;
}
