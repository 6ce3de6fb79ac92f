import { Refusal, SEARCH_SECONDS, ask } from "./api.js";
import { attempt } from "./banner.js";
import { byId, onPress, render, say } from "./dom.js";
import { forgetRemedies, showFalseAlarm } from "./false-alarm.js";
import { closeMedia, showMedia } from "./media.js";
import { capitalised, deviceTime } from "./text.js";
import { labelsOf, lengthOf } from "./tiles.js";
import { listing } from "./visits.js";

/**
 * @typedef {object} Details
 * @property {import("./listing.js").Visit} visit
 * @property {{ picture: string | null, fallback_video: string | null, record: any }[]} alarms
 * @property {boolean} has_lost_files
 * @property {string | null} newer
 * @property {string | null} older
 */

let key = "", filters = "";
/** @type {Details | null} */
let details = null;
// Rises with each change, so that an answer from before it is dropped.
let changes = 0;

/** @type {(route: import("./app.js").Route) => Promise<void>} */
export function openVisit({ parts, query }) {
  [key, filters] = [parts.join("/"), query];
  byId("to-list").href = `#/visits?${filters}`;
  leaveVisit();
  show(null, "Loading…");
  return refreshVisit();
}

export function leaveVisit() {
  changes++;
  closeMedia();
  forgetRemedies();
  byId("confirm").close();
}

export async function refreshVisit() {
  const changesBefore = changes;
  try {
    const fresh = await ask(`visits/${key}?${filters}`, { seconds: SEARCH_SECONDS });
    if (changes === changesBefore) await show(fresh);
  } catch (error) {
    if (changes !== changesBefore) return;
    if (!(error instanceof Refusal && [400, 404].includes(error.status))) throw error;
    listing.remove(key);
    closeMedia();
    show(null, error.message);
  }
}

/** @type {(shown: Details | null, message?: string) => Promise<void>} */
async function show(shown, message = "") {
  details = shown;
  say(byId("visit-state"), message);
  byId("visit").hidden = !shown;
  byId("newer-visit").disabled = !shown?.newer;
  byId("older-visit").disabled = !shown?.older;
  if (!shown) return;
  const { visit } = shown;
  listing.update(visit);
  say(byId("visit-title"), capitalised(visit.what));
  say(byId("visit-time"), `${deviceTime(visit.start, { dateStyle: "medium", timeStyle: "medium" })}, ${lengthOf(visit)}`);
  render(byId("visit-labels"), visit, labelsOf);
  byId("keep").setAttribute("aria-pressed", visit.kept);
  byId("false-alarm").setAttribute("aria-pressed", visit.false_alarm);
  showMedia(shown);
  await showFalseAlarm(shown);
}

/**
 * It takes this visit's place in the history, so that Back leads to the list.
 * @param {string | null | undefined} other
 */
function goTo(other) {
  location.replace(other ? `#/visit/${other}?${filters}` : `#/visits?${filters}`);
}

/** @type {(marks: { kept?: boolean, false_alarm?: boolean }) => Promise<unknown>} */
const mark = marks => attempt("visit", async () => {
  const marked = key, visit = await ask(`visits/${marked}/marks`, { body: marks });
  listing.update(visit);
  if (marked !== key || !details) return;
  changes++;
  // The remedies may take a while, and the buttons should not wait for them.
  attempt("view", () => details && show({ ...details, visit }));
});

const remove = () => attempt("visit", async () => {
  const removed = key, next = details?.older ?? details?.newer;
  byId("confirm").close();
  await ask(`visits/${removed}/delete`, { body: {} });
  listing.remove(removed);
  if (removed === key && !byId("visit-view").hidden) goTo(next);
});

byId("newer-visit").onclick = () => goTo(details?.newer);
byId("older-visit").onclick = () => goTo(details?.older);
onPress(byId("keep"), () => mark({ kept: !details?.visit.kept }));
onPress(byId("false-alarm"), () => mark({ false_alarm: !details?.visit.false_alarm }));
onPress(byId("delete"), () => byId("confirm").showModal());
onPress(byId("confirm-delete"), remove);
onPress(byId("cancel-delete"), () => byId("confirm").close());
