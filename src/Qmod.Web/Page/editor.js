import { ask, attempt } from "./api.js";
import { byId, element, shape } from "./dom.js";
import { inPercent, outlines } from "./outlines.js";

/** @typedef {import("./api.js").Area} Area */

// A fingertip's reach, in pixels of the screen.
const GRAB_DISTANCE = 22;

/** @type {{ areas: import("./api.js").Areas, revision: string }} */
let draft = { areas: { zones: [], ignored: [] }, revision: "" };
/** @type {Area | undefined} */
let chosen;
let corner = -1, isDragging = false, isEdited = false;

/** Unsaved drawing outlasts a look at the other views. */
export async function openEditor() {
  if (!isEdited) await load();
}

async function load() {
  draft = await ask("areas");
  isEdited = false;
  choose(undefined);
}

/** @type {(area: Area | undefined) => void} */
function choose(area) {
  [chosen, corner] = [area, (area?.polygon.length ?? 0) - 1];
  byId("areas").replaceChildren(...[...draft.areas.zones, ...draft.areas.ignored].map(row));
  draw();
}

/** @type {(area: Area) => HTMLElement} */
function row(area) {
  const name = area.name === null ? element("span", {}, "Ignored area") : element("input", {
    type: "text", value: area.name, maxLength: 64, ariaLabel: "Name",
    oninput: () => edit(() => area.name = name.value),
  });
  const remove = () => {
    const kind = area.name === null ? draft.areas.ignored : draft.areas.zones;
    edit(() => kind.splice(kind.indexOf(area), 1));
    choose(area === chosen ? undefined : chosen);
  };
  return element("li", {},
    element("input", { type: "radio", name: "area", checked: area === chosen, ariaLabel: "Draw", onchange: () => choose(area) }),
    name, element("button", { onclick: remove }, "Delete"));
}

/** @type {(change: () => unknown) => void} */
function edit(change) {
  change();
  isEdited = true;
  report("");
  draw();
}

function draw() {
  const handles = (chosen?.polygon ?? []).map(inPercent).map(([cx, cy], index) =>
    shape("circle", { cx, cy, r: "8", class: index === corner ? "chosen" : "" }));
  byId("drawing").replaceChildren(...outlines(draft.areas), ...handles);
  byId("save").disabled = byId("discard").disabled = !isEdited;
  byId("remove-corner").disabled = corner < 0;
}

/** @type {(message: string, paste?: string | null) => void} */
function report(message, paste = null) {
  byId("saved").textContent = message;
  Object.assign(byId("paste"), { value: paste ?? "", hidden: paste === null });
}

/** @type {(pointer: PointerEvent) => number[]} */
function placeOf(pointer) {
  const frame = byId("drawing").getBoundingClientRect();
  return [(pointer.clientX - frame.left) / frame.width, (pointer.clientY - frame.top) / frame.height]
    .map(share => Math.round(Math.min(1, Math.max(0, share)) * 1000) / 1000);
}

/** @type {(pointer: PointerEvent) => void} */
function press(pointer) {
  if (!chosen) return;
  const { polygon } = chosen, place = placeOf(pointer), { width, height } = byId("drawing").getBoundingClientRect();
  const distances = polygon.map(([x, y]) => Math.hypot((x - place[0]) * width, (y - place[1]) * height));
  const nearest = Math.min(...distances);
  if (nearest <= GRAB_DISTANCE) corner = distances.indexOf(nearest);
  else edit(() => polygon.splice(++corner, 0, place));
  isDragging = true;
  byId("drawing").setPointerCapture(pointer.pointerId);
  draw();
}

/** @type {(kind: Area[], name: string | null) => void} */
function add(kind, name) {
  edit(() => kind.push({ name, polygon: [], origin: null }));
  choose(kind[kind.length - 1]);
}

function unusedName() {
  let number = 1;
  while (draft.areas.zones.some(zone => zone.name === `zone ${number}`)) number++;
  return `zone ${number}`;
}

async function save() {
  if ([...draft.areas.zones, ...draft.areas.ignored].some(area => area.polygon.length < 3)) {
    return report("Not saved. Each area needs at least three corners.");
  }
  const reply = await ask("areas", draft).catch(error => ({ message: `Not saved. ${error.message}` }));
  if (reply.paste === null) await load();
  report(reply.message, reply.paste);
}

Object.assign(byId("drawing"), {
  onpointerdown: press,
  onpointermove: (/** @type {PointerEvent} */ pointer) =>
    isDragging && edit(() => chosen?.polygon.splice(corner, 1, placeOf(pointer))),
  onpointerup: () => isDragging = false,
  onpointercancel: () => isDragging = false,
});
byId("add-zone").onclick = () => add(draft.areas.zones, unusedName());
byId("add-ignored").onclick = () => add(draft.areas.ignored, null);
byId("remove-corner").onclick = () => edit(() => {
  chosen?.polygon.splice(corner, 1);
  corner = corner > 0 ? corner - 1 : (chosen?.polygon.length ?? 0) - 1;
});
byId("save").onclick = () => attempt("view", save);
byId("discard").onclick = () => attempt("view", () => load().then(() => report("")));
