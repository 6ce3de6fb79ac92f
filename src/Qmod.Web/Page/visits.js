import { attempt } from "./banner.js";
import { byId, render, say } from "./dom.js";
import { showFilters } from "./filters.js";
import { Listing } from "./listing.js";
import { counted } from "./text.js";
import { tilesByDay } from "./tiles.js";

// Further down than this, in pixels, new visits wait: they would move the tiles under the reader's finger.
const NEAR_TOP = 100;

export let listing = new Listing("");
let scrolledTo = 0;

/** @type {(route: import("./app.js").Route) => Promise<void>} */
export function openVisits({ query }) {
  if (query !== listing.filters) [listing, scrolledTo] = [new Listing(query), 0];
  byId("visits-link").href = `#/visits?${query}`;
  show();
  scrollTo(0, scrolledTo);
  return refreshVisits();
}

export function leaveVisits() {
  scrolledTo = scrollY;
}

export async function refreshVisits() {
  const own = listing;
  await own.fetchNewest();
  if (own !== listing || byId("visits-view").hidden) return;
  if (scrollY < NEAR_TOP || own.waiting === 0) own.takeNewest();
  show();
}

function show() {
  const { filters, visits, newest, next, waiting, isExtending } = listing;
  showFilters(filters, newest);
  render(byId("days"), [visits, filters], () => tilesByDay(visits, filters));
  say(byId("list-problems"), newest?.problems.join(" ") ?? "");
  say(byId("new-visits"), waiting ? `↑ ${counted(waiting, "new visit")}` : "");
  const hint = filters.includes("unconfirmed") || filters.includes("mark") ? "" : " Unconfirmed ones are left out.";
  say(byId("list-state"), !newest || isExtending ? "Loading…" : visits.length ? "" : `No visits match.${hint}`);
  byId("older").hidden = !next || isExtending;
}

async function extend() {
  const extending = attempt("view", () => listing.extend());
  show();
  // After a failure the button comes back into view, which must not start the next try by itself.
  nearEnd.unobserve(byId("older"));
  const isDone = await extending;
  show();
  if (isDone) nearEnd.observe(byId("older"));
}

const nearEnd = new IntersectionObserver(([button]) => button.isIntersecting && extend(), { rootMargin: "200px" });
nearEnd.observe(byId("older"));
byId("older").onclick = extend;
byId("new-visits").onclick = () => {
  listing.takeNewest();
  show();
  scrollTo(0, 0);
};
