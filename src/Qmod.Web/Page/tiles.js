import { cameras } from "./cameras.js";
import { element } from "./dom.js";
import { keyOf } from "./listing.js";
import { capitalised, deviceTime, duration } from "./text.js";

/** @typedef {import("./listing.js").Visit} Visit */

/** @type {Map<string, HTMLElement>} Those on show, by what they show. Using them again spares their pictures. */
let made = new Map();

/** @type {(visit: Visit) => string} */
export const lengthOf = visit => visit.seconds === null ? "going on" : duration(visit.seconds);

/** @type {(visit: Visit) => HTMLElement[]} */
export const labelsOf = visit => [
  ...cameras.length > 1 ? [visit.camera] : [],
  ...visit.kept ? ["Kept"] : [],
  ...visit.false_alarm ? ["False alarm"] : visit.confirmed ? [] : ["Unconfirmed"],
].map(label => element("span", { className: "badge" }, label));

/** @type {(visits: Visit[], filters: string) => HTMLElement[]} A heading and a grid for each day. */
export function tilesByDay(visits, filters) {
  const earlier = made, sections = [];
  made = new Map();
  for (const [index, visit] of visits.entries()) {
    if (visit.start.slice(0, 10) !== visits[index - 1]?.start.slice(0, 10)) {
      sections.push(element("h2", {}, deviceTime(visit.start, { dateStyle: "full" })), element("div", { className: "tiles" }));
    }
    const look = JSON.stringify([visit, filters]), shown = earlier.get(look) ?? tile(visit, filters);
    made.set(look, shown);
    sections[sections.length - 1].append(shown);
  }
  return sections;
}

/** @type {(visit: Visit, filters: string) => HTMLElement} */
function tile(visit, filters) {
  // The best picture is replaced while a visit goes on.
  const source = visit.picture && { src: `${visit.picture}?small=${visit.seconds ?? ""}` };
  return element("a", { className: "tile", href: `#/visit/${keyOf(visit)}?${filters}` },
    element("img", { loading: "lazy", alt: "", ...source }),
    element("div", { className: "labels" }, ...labelsOf(visit)),
    element("p", {}, `${deviceTime(visit.start, { timeStyle: "short" })}, ${lengthOf(visit)}${visit.video ? " ▶\uFE0E" : ""}`),
    element("p", { className: "quiet" }, capitalised(visit.what)));
}
