// Why a visit fired, and what would have stopped it.
import { SEARCH_SECONDS, ask } from "./api.js";
import { attempt } from "./banner.js";
import { byId, element, onPress, render, say } from "./dom.js";
import { draftOf } from "./draft.js";
import { keyOf } from "./listing.js";
import { proposeArea } from "./media.js";
import { counted, percent } from "./text.js";

/** @typedef {{ false_alarms: number, real: number, unconfirmed: number }} Tally */
/**
 * @typedef {object} Remedy
 * @property {number[][] | null} ignored_area
 * @property {number | null} min_object_size
 * @property {number | null} sensitivity
 * @property {Tally} removed
 * @property {number} untried
 */

const MOST_REASONS = 3;

/** The visit whose remedies are on show, or on their way. */
let tried = "";

export function forgetRemedies() {
  tried = "";
}

/** @type {(details: import("./visit.js").Details) => Promise<void>} */
export async function showFalseAlarm({ visit, alarms }) {
  const key = visit.false_alarm ? keyOf(visit) : "", more = alarms.length - MOST_REASONS;
  const reasons = alarms.slice(0, MOST_REASONS).map(({ record }) => reasonOf(record));
  byId("why").hidden = !key;
  render(byId("reasons"), more > 0 ? [...reasons, `And ${counted(more, "more alarm")}.`] : reasons,
    all => all.map(reason => element("li", {}, reason)));
  if (key === tried) return;
  tried = key;
  proposeArea(null);
  byId("remedies").replaceChildren();
  say(byId("remedies-note"), "Trying remedies on the stored visits…");
  if (!key) return;
  const report = await ask(`visits/${key}/remedies`, { seconds: SEARCH_SECONDS }).catch(error => {
    forgetRemedies();
    throw error;
  });
  if (key === tried) showRemedies(visit.camera, report);
}

/** @type {(record: any) => string} */
function reasonOf({ kind, input, area, log_lambda, peak_log_lambda, threshold, classes, confirmed }) {
  if (input) return `The input ${input} triggered.`;
  if (kind !== "motion") return kind === "camera_covered" ? "The picture lost its detail." : "The picture stood still.";
  const names = (classes ?? []).filter((/** @type {string} */ name) => name !== "unknown");
  const peak = peak_log_lambda > log_lambda ? `, and later ${Math.round(peak_log_lambda)}` : "";
  return `Something of ${percent(area)} of the picture moved, with evidence ${Math.round(log_lambda)}${peak}. `
    + `An alarm needed ${Math.round(threshold)}. `
    + (names.length ? `It was taken for: ${names.join(", ")}.` : confirmed ? "The evidence alone confirmed it." : "");
}

/** @type {(camera: string, report: { stored: Tally, remedies: Remedy[] }) => void} */
function showRemedies(camera, { stored, remedies }) {
  proposeArea(remedies.find(remedy => remedy.ignored_area)?.ignored_area ?? null);
  say(byId("remedies-note"), remedies.length
    ? "Estimated from this camera's records. A confirmed visit that is not marked false counts as real."
    : "No further ignored area, size or sensitivity would remove it without blinding the camera.");
  byId("remedies").replaceChildren(...remedies.map(remedy => {
    const { removed, untried } = remedy, button = element("button", {}, "Use this…");
    onPress(button, () => attempt("visit", () => propose(camera, remedy)));
    return element("li", {},
      element("h3", {}, titleOf(remedy)),
      element("p", {}, `Would have removed ${removed.false_alarms} of ${counted(stored.false_alarms, "false alarm")}, `,
        element(removed.real ? "strong" : "span", {}, `${removed.real} of ${counted(stored.real, "real visit")}`),
        ` and ${removed.unconfirmed} of ${stored.unconfirmed} unconfirmed.`,
        untried ? ` ${counted(untried, "visit")} could not be tried.` : ""),
      button);
  }));
}

/** @type {(remedy: Remedy) => string} */
function titleOf({ ignored_area, min_object_size, sensitivity }) {
  if (ignored_area) return "Ignore the area drawn in blue";
  if (min_object_size) return `Ignore objects under ${percent(min_object_size)} of the picture`;
  return `Lower the sensitivity to ${sensitivity}`;
}

/**
 * It is saved in the editor, where it can be seen and changed first.
 * @type {(camera: string, remedy: Remedy) => Promise<void>}
 */
async function propose(camera, { ignored_area, min_object_size, sensitivity }) {
  const draft = draftOf(camera);
  await draft.load();
  if (ignored_area) draft.add(null, ignored_area);
  else draft.edit(({ tuning }) => Object.assign(tuning, min_object_size ? { min_object_size } : { sensitivity }));
  location.assign(`#/zones/${camera}`);
}
