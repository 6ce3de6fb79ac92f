// One camera's evidence, outputs, inputs and counts, from its status.
import { element, part, render } from "./dom.js";

const GRAPH_HEIGHT = 30, THRESHOLD_HEIGHT = 20;

/** @type {(card: Element, status: { history: number[], threshold: number | null, log_lambda: number }) => void} */
export function showEvidence(card, { history, threshold, log_lambda }) {
  const scale = THRESHOLD_HEIGHT / (threshold ?? Math.max(1, ...history)), step = 100 / Math.max(1, history.length - 1);
  const points = history.map((value, index) => [index * step, GRAPH_HEIGHT - Math.min(GRAPH_HEIGHT, Math.max(0, value * scale))]);
  part(card, "history").setAttribute("points", [[0, GRAPH_HEIGHT], ...points, [100, GRAPH_HEIGHT]].join(" "));
  const level = threshold === null ? -GRAPH_HEIGHT : GRAPH_HEIGHT - THRESHOLD_HEIGHT;
  for (const end of ["y1", "y2"]) part(card, "threshold").setAttribute(end, level);
  part(card, "evidence-text").textContent =
    `Now ${log_lambda.toFixed(0)}; ${threshold === null ? "alarms are off" : `an alarm needs ${threshold.toFixed(0)}`}.`;
  part(card, "evidence-span").textContent = `last ${Math.round(history.length / 2)} s`;
}

/** @type {(card: Element, status: { outputs: any[], inputs: any[] } & Record<string, any>) => void} */
export function showFacts(card, status) {
  const mode = `${status.width}×${status.height} at ${status.frames_per_second.toFixed(0)} fps`;
  const facts = [
    ...status.outputs.map(output => [output.name, output.on ? "On" : "Off", output.on ? "badge bad" : "badge"]),
    ...status.inputs.map(input => [input.name, input.active ? "Active" : "Idle", input.active ? "badge bad" : "badge"]),
    ["Camera", status.state === "watching" ? mode : "None"],
    ["Visits", `${status.visits} since the start`],
    ["Stored", `${(status.stored_bytes / 1e6).toFixed(0)} MB`],
  ];
  render(part(card, "facts"), facts, () => facts.flatMap(([name, value, className = ""]) =>
    [element("dt", {}, name), element("dd", {}, element("span", { className }, value))]));
}
