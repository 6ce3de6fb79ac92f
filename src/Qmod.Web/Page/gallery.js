import { ask, attempt } from "./api.js";
import { byId, capitalised, deviceTime, element } from "./dom.js";

/** @typedef {{ sequence: number, time: string, what: string, seconds: number?, files: Record<string, string?> }} Summary */

const VIEWS = { video: "Video", best: "Best picture", alarm: "At the alarm" };

/** @type {{ oldest?: number, day?: string, tiles?: HTMLElement, isLoading?: boolean }} */
let listing = {};

export async function openGallery() {
  await list();
  /** @type {import("./api.js").Areas} */
  const { zones } = (await ask("areas")).areas;
  const chosen = byId("zone").value;
  byId("zone").replaceChildren(element("option", { value: "" }, "All"),
    ...zones.map(({ name }) => element("option", { value: name, selected: name === chosen }, name ?? "")));
}

function list() {
  listing = {};
  byId("days").replaceChildren();
  return addPage();
}

function query() {
  const [zone, kind, day] = ["zone", "kind", "day"].map(id => byId(id).value);
  return new URLSearchParams({ zone, kind, day, before: `${listing.oldest ?? ""}` });
}

async function addPage() {
  const own = listing;
  if (own.isLoading) return;
  own.isLoading = true;
  const page = await ask(`events?${query()}`).finally(() => own.isLoading = false);
  // The filters may have changed meanwhile.
  if (own !== listing) return;
  for (const summary of page.events) {
    const day = deviceTime(summary.time, { dateStyle: "full" });
    if (day !== own.day) {
      Object.assign(own, { day, tiles: element("div", { className: "tiles" }) });
      byId("days").append(element("h2", {}, day), own.tiles);
    }
    own.tiles?.append(tile(summary));
    own.oldest = summary.sequence;
  }
  byId("more").hidden = !page.has_more;
  byId("no-events").hidden = own.oldest !== undefined;
}

/** @type {(summary: Summary) => HTMLElement} */
function tile(summary) {
  const { sequence, time, what, seconds, files } = summary, picture = files.best ?? files.alarm;
  const length = seconds === null ? "open" : `${Math.max(1, Math.round(seconds))} s`;
  return element("button", { className: "tile", onclick: () => view(summary) },
    element("img", { loading: "lazy", alt: "", ...picture && { src: `events/${sequence}/${picture}?small` } }),
    element("span", {}, `${deviceTime(time, { timeStyle: "medium" })}, ${length}${files.video ? " ▶" : ""}`),
    element("span", { className: "quiet" }, capitalised(what)));
}

/** @type {(summary: Summary) => void} */
function view({ sequence, time, what, files }) {
  byId("viewer-title").textContent = `${capitalised(what)}, ${deviceTime(time, { dateStyle: "medium", timeStyle: "medium" })}`;
  const choices = Object.entries(VIEWS).filter(([kind]) => files[kind]).map(([kind, label]) => element("button", {
    onclick() {
      const src = `events/${sequence}/${files[kind]}`;
      byId("viewer-media").replaceChildren(kind === "video"
        ? element("video", { src, controls: true, autoplay: true, muted: true, playsInline: true })
        : element("img", { src, alt: label }));
    },
  }, label));
  byId("viewer-choices").replaceChildren(...choices);
  choices[0]?.click();
  byId("viewer").showModal();
}

byId("viewer").onclose = () => byId("viewer-media").replaceChildren();
byId("filters").onchange = () => attempt("view", list);
byId("more").onclick = () => attempt("view", addPage);
new IntersectionObserver(([button]) => button.isIntersecting && byId("more").click()).observe(byId("more"));
