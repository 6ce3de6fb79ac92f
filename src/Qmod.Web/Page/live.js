import { armButtons, armingText, showBadge } from "./arming.js";
import { cameras, follow, isWatching } from "./cameras.js";
import { byId, element, fromTemplate, part, render, say } from "./dom.js";
import { showEvidence, showFacts } from "./figures.js";
import { LivePicture } from "./picture.js";
import { capitalised } from "./text.js";

/** @typedef {import("./cameras.js").Camera} Camera */

/** @type {Map<string, { card: HTMLElement, picture: LivePicture }>} */
const views = new Map();

export function openLive() {
  byId("all-cameras").hidden = cameras.length < 2;
  byId("cameras").classList.toggle("several", cameras.length > 1);
  render(byId("cameras"), cameras.map(camera => camera.name), names => names.map(name => viewOf(name).card));
  cameras.forEach(show);
}

/** @param {string} name */
function viewOf(name) {
  let view = views.get(name);
  if (!view) {
    views.set(name, view = { card: fromTemplate("camera"), picture: new LivePicture(name) });
    view.card.dataset.camera = part(view.card, "name").textContent = name;
    part(view.card, "split").prepend(view.picture.stage);
    part(view.card, "arming").before(armButtons(name));
  }
  return view;
}

/** @type {(camera: Camera) => void} */
function show(camera) {
  const { card, picture } = viewOf(camera.name), { status } = camera;
  picture.markAge();
  showBadge(part(card, "badge"), [camera]);
  say(part(card, "arming"), armingText(camera));
  render(part(card, "faults"), camera.problem ? [camera.problem] : faultsOf(status),
    problems => problems.map(text => element("li", { className: "problem" }, text)));
  part(card, "figures").hidden = !status;
  if (!status) return;
  // Outputs and counts are still true while only the camera is away.
  part(card, "evidence-card").classList.toggle("old", !isWatching(camera));
  part(card, "facts-card").classList.toggle("old", Boolean(camera.problem));
  picture.draw([...status.ignored_areas.map((/** @type {number[][]} */ polygon) => ({ polygon })), ...status.zones]);
  showEvidence(card, status);
  showFacts(card, status);
}

/** @type {(status: { faults: any[], integrations: any[], clock_set: boolean | null }) => string[]} */
function faultsOf({ faults, integrations, clock_set }) {
  return [
    ...faults.map(fault => `${capitalised(fault.source)}: ${fault.message}`),
    ...integrations.map(each => each.problem)
      .filter(problem => problem && !faults.some(fault => fault.message.includes(problem))),
    ...clock_set === false ? ["The clock is not set yet, so all hours count as on."] : [],
  ];
}

byId("all-cameras").append(armButtons(null));
follow(openLive);
