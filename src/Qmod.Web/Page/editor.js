import { attempt } from "./banner.js";
import { cameras } from "./cameras.js";
import { Corners } from "./corners.js";
import { byId, element, offer, onPress, render, say } from "./dom.js";
import { draftOf } from "./draft.js";
import { LivePicture } from "./picture.js";
import { showSettings, takeSetting } from "./settings.js";

/** @typedef {import("./draft.js").Area} Area */

let draft = draftOf(""), isSaving = false;
/** @type {Map<string, LivePicture>} */
const pictures = new Map();
const handles = element("div", { id: "corners" });
const corners = new Corners(byId("board"), handles, (change, gesture) => {
  draft.edit(() => draft.chosen && change(draft.chosen.polygon), gesture);
  showChange();
});

/** @type {(route: import("./app.js").Route) => Promise<void>} */
export function openEditor({ parts: [name = draft.camera || cameras[0].name] }) {
  draft = draftOf(name);
  const picture = pictures.get(name) ?? new LivePicture(name);
  pictures.set(name, picture);
  picture.markAge();
  picture.stage.append(handles);
  byId("board").replaceChildren(picture.stage);
  offer(byId("editor-camera"), cameras.map(camera => [camera.name, camera.name]), name);
  byId("editor-camera").hidden = cameras.length < 2;
  showAll();
  return refreshEditor();
}

/** Follows the file while nothing is unsaved. */
export async function refreshEditor() {
  const own = draft, before = own.before;
  await own.load();
  if (own === draft && own.before !== before) showAll(byId("saved").textContent);
}

/** @type {(area: Area) => string} */
const labelOf = area => area.name ?? `Ignored area ${draft.wanted.areas.ignored.indexOf(area) + 1}`;

/** @param {string} [message] */
function showAll(message) {
  showSettings(draft);
  showChange(message);
}

/** It leaves the fields alone, as one may be half typed. */
function showChange(message = draft.isEdited ? "Not saved yet." : "", paste = "") {
  const { areas, chosen } = draft;
  byId("editor").disabled = !draft.isLoaded;
  pictures.get(draft.camera)?.draw(areas);
  corners.show(chosen?.polygon ?? null);
  render(byId("areas"), areas.map(labelOf), labels => labels.map((label, index) => element("label", {},
    element("input", { type: "radio", name: "area", onchange: () => act(() => draft.chosen = draft.areas[index]) }), label)));
  areas.forEach((area, index) => byId("areas").children[index].firstChild.checked = area === chosen);
  byId("save").disabled = byId("discard").disabled = !draft.isEdited || isSaving;
  byId("undo").disabled = draft.undos.length === 0;
  byId("delete-area").disabled = !chosen;
  byId("remove-corner").disabled = !chosen?.polygon.length;
  byId("saved").textContent = isSaving ? "Saving…" : message;
  say(byId("paste"), paste);
}

/** @type {(change: () => unknown) => void} */
function act(change) {
  change();
  showAll();
}

function unusedName() {
  let number = 1;
  while (draft.areas.some(area => area.name === `zone ${number}`)) number++;
  return `zone ${number}`;
}

async function save() {
  if (!byId("settings").reportValidity()) return;
  const own = draft, unfinished = own.areas.find(area => area.polygon.length < 3);
  if (unfinished) {
    own.chosen = unfinished;
    return showAll(`Not saved. '${labelOf(unfinished)}' needs at least three corners.`);
  }
  isSaving = true;
  showChange();
  const { message, paste, hasFailed } = await own.save().then(
    reply => ({ ...reply, hasFailed: reply.paste !== null }),
    error => ({ message: `Not saved. ${error.message}`, paste: null, hasFailed: true }));
  isSaving = false;
  showChange(own.isEdited && !hasFailed ? `${message} What you have changed since is not saved yet.` : message, paste ?? "");
  await attempt("view", refreshEditor);
}

byId("editor-camera").onchange = () => location.replace(`#/zones/${byId("editor-camera").value}`);
byId("settings").onsubmit = () => false;
byId("settings").oninput = (/** @type {Event} */ input) => {
  takeSetting(input.target, draft);
  showChange();
};
onPress(byId("add-zone"), () => act(() => draft.add(unusedName(), [])));
onPress(byId("add-ignored"), () => act(() => draft.add(null, [])));
onPress(byId("delete-area"), () => act(() => draft.removeChosen()));
onPress(byId("save"), save);
byId("remove-corner").onclick = () => corners.removeMarked();
byId("undo").onclick = () => act(() => draft.undo());
byId("discard").onclick = () => act(() => draft.discard());
