import { ask, attempt } from "./api.js";
import { byId, capitalised, deviceTime, element } from "./dom.js";
import { outlines } from "./outlines.js";

const GRAPH_HEIGHT = 30, THRESHOLD_HEIGHT = 20, PAUSE_SECONDS = 600;

export async function openLive() {
  byId("live-areas").replaceChildren(...outlines((await ask("areas")).areas));
}

/** @type {(picture: HTMLImageElement) => Promise<void>} */
export function refreshPicture(picture) {
  return new Promise(resolve => {
    picture.onload = () => resolve();
    picture.onerror = () => {
      picture.removeAttribute("src");
      setTimeout(resolve, 2000);
    };
    picture.src = `api/live.jpg?${Date.now()}`;
  });
}

export async function refreshStatus() {
  try {
    show(await ask("status"));
  } catch (error) {
    Object.assign(byId("state"), { textContent: "Unknown", className: "badge" });
    throw error;
  }
}

/** @type {(status: any) => void} */
function show(status) {
  const arming = status.armed ? "Armed" : "Disarmed";
  const [word, tone] = status.motion ? ["Motion", "bad"] : status.faults.length ? ["Fault", "bad"]
    : [arming, status.armed ? "good" : ""];
  Object.assign(byId("state"), { textContent: word, className: `badge ${tone}` });
  const change = status.next_arm_change;
  byId("armed").textContent =
    change ? `${arming} until ${deviceTime(change, { weekday: "short", hour: "2-digit", minute: "2-digit" })}` : arming;
  byId("arm").disabled = status.armed;
  showEvidence(status);
  showFacts(status);
}

/** @type {(status: { history: number[], threshold: number | null, log_lambda: number }) => void} */
function showEvidence({ history, threshold, log_lambda }) {
  const scale = THRESHOLD_HEIGHT / (threshold ?? Math.max(1, ...history)), step = 100 / Math.max(1, history.length - 1);
  const points = history.map((value, index) => [index * step, GRAPH_HEIGHT - Math.min(GRAPH_HEIGHT, Math.max(0, value * scale))]);
  byId("history").setAttribute("points", [[0, GRAPH_HEIGHT], ...points, [100, GRAPH_HEIGHT]].join(" "));
  for (const end of ["y1", "y2"]) byId("threshold").setAttribute(end, threshold === null ? -9 : GRAPH_HEIGHT - THRESHOLD_HEIGHT);
  byId("evidence-text").textContent = `The last ${Math.round(history.length / 2)} s. Now ${log_lambda.toFixed(0)}; `
    + (threshold === null ? "alarms are off." : `an alarm needs ${threshold.toFixed(0)}.`);
}

/** @type {(status: { faults: any[], outputs: any[], inputs: any[], integrations: any[] } & Record<string, any>) => void} */
function showFacts(status) {
  const problems = [
    ...status.faults.map(fault => `${capitalised(fault.source)}: ${fault.message}`),
    ...status.integrations.filter(each => each.problem).map(each => each.problem),
    ...status.clock_set === false ? ["The clock is not set yet, so all hours count as on."] : [],
  ];
  byId("faults").replaceChildren(...problems.map(text => element("li", { className: "problem" }, text)));
  /** @type {(isOn: boolean, on: string, off: string) => Node} */
  const light = (isOn, on, off) => element("span", { className: isOn ? "badge bad" : "badge" }, isOn ? on : off);
  const facts = [
    ...status.outputs.map(output => [output.name, light(output.on, "On", "Off")]),
    ...status.inputs.map(input => [input.name, light(input.active, "Active", "Idle")]),
    ["Camera", status.width ? `${status.width}×${status.height} at ${status.frames_per_second.toFixed(0)} fps` : "None"],
    ["Events", `${status.events} since the start, ${(status.stored_bytes / 1e6).toFixed(0)} MB stored`],
    ["Faults", status.faults.length || "None"],
  ];
  byId("facts").replaceChildren(...facts.flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]));
}

const requests = { arm: { armed: true }, disarm: { armed: false }, pause: { armed: false, seconds: PAUSE_SECONDS } };
for (const [button, request] of Object.entries(requests)) {
  byId(button).onclick = () => attempt("arm", async () => show(await ask("arm", request)));
}
