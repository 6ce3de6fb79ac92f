// The open visit's video and pictures.
import { byId, element, render, say } from "./dom.js";
import { keyOf } from "./listing.js";
import { fitStage, outlines } from "./outlines.js";

/** @typedef {import("./visit.js").Details} Details */

const VIDEO = "Video", FALLBACK = "Fallback video", BEST = "Best picture", ALARM = "Alarm";
const GONE = "The files of this visit are gone from the device.", SOME_GONE = "Some of its files are gone from the device.";
const UNREADABLE = "This cannot be shown: the file is gone or damaged, or this browser cannot play it.";

/** @type {Details | null} */
let details = null;
let chosen = "", source = "", hasFailed = false;
/** @type {number[][] | null} */
let proposedArea = null;

export function closeMedia() {
  [details, chosen, source, proposedArea] = [null, "", "", null];
  byId("media").replaceChildren();
}

/** @type {(shown: Details) => void} */
export function showMedia(shown) {
  if (shown.visit.false_alarm && !details?.visit.false_alarm) chosen = ALARM;
  details = shown;
  show();
}

/** @type {(area: number[][] | null) => void} */
export function proposeArea(area) {
  proposedArea = area;
  show();
}

function show() {
  if (!details) return;
  const { visit, alarms, has_lost_files } = details;
  const links = new Map([
    [VIDEO, visit.video], [FALLBACK, alarms.find(each => each.fallback_video)?.fallback_video],
    [BEST, visit.picture], [ALARM, alarms.find(each => each.picture)?.picture],
  ]);
  const labels = [...links.keys()].filter(label => links.get(label));
  if (!labels.includes(chosen)) chosen = labels[0] ?? "";
  const link = links.get(chosen) ?? "";
  if (link !== source) load(link);

  fitStage(byId("visit-stage"), alarms[0].record);
  render(byId("media-choices"), labels, () => labels.map(label => element("button", { onclick: () => choose(label) }, label)));
  for (const button of byId("media-choices").children) button.setAttribute("aria-pressed", button.textContent === chosen);
  render(byId("places"), chosen === ALARM ? places(alarms) : [], outlines);
  say(byId("media-problem"), !link ? GONE : hasFailed ? UNREADABLE : has_lost_files ? SOME_GONE : "");

  const name = `${visit.camera}-${visit.start.slice(0, 19).replace("T", "-").replaceAll(":", "")}`;
  Object.assign(byId("download"), { href: link, download: name + link.slice(-4), hidden: !link });
  Object.assign(byId("download-all"), { href: `api/visits/${keyOf(visit)}/files.zip`, download: `${name}.zip` });
}

/** @type {(label: string) => void} */
function choose(label) {
  chosen = label;
  show();
}

/** @type {(link: string) => void} */
function load(link) {
  [source, hasFailed] = [link, false];
  const onerror = () => {
    hasFailed ||= source === link;
    show();
  };
  byId("media").replaceChildren(...!link ? [] : [link.endsWith(".mp4")
    ? element("video", { onerror, controls: true, autoplay: true, muted: true, playsInline: true, src: link })
    : element("img", { onerror, alt: chosen, src: link })]);
}

/** @type {(alarms: Details["alarms"]) => import("./outlines.js").Outline[]} Where each object alarmed, and where it went. */
function places(alarms) {
  const boxes = alarms.flatMap(({ record }) => [record, ...record.later_masks].filter(seen => seen.box).map(({ box }, index) => {
    const [left, right] = [box.x, box.x + box.width].map(x => x / record.width);
    const [top, bottom] = [box.y, box.y + box.height].map(y => y / record.height);
    return { polygon: [[left, top], [right, top], [right, bottom], [left, bottom]], look: index ? "later" : "alarm" };
  }));
  return [...proposedArea ? [{ polygon: proposedArea }] : [], ...boxes];
}
