import { poll } from "./api.js";
import { showBadge } from "./arming.js";
import { attempt, clearBanner } from "./banner.js";
import { cameras, follow, refreshCameras } from "./cameras.js";
import { byId } from "./dom.js";
import { openEditor, refreshEditor } from "./editor.js";
import { openLive } from "./live.js";
import { openMore } from "./more.js";
import { signIn } from "./sign-in.js";
import { leaveVisit, openVisit, refreshVisit } from "./visit.js";
import { leaveVisits, openVisits, refreshVisits } from "./visits.js";

/** @typedef {{ parts: string[], query: string }} Route From #/view/part/part?query. */
/** @typedef {{ open: (route: Route) => unknown, refresh?: () => unknown, leave?: () => void }} View */

/** @type {Map<string, View>} */
const VIEWS = new Map(Object.entries({
  live: { open: openLive },
  visits: { open: openVisits, refresh: refreshVisits, leave: leaveVisits },
  visit: { open: openVisit, refresh: refreshVisit, leave: leaveVisit },
  zones: { open: openEditor, refresh: refreshEditor },
  more: { open: openMore, refresh: openMore },
}));
// A view whose refresh is slow on this device waits this many times as long before the next.
const REST = 5, LONGEST_REST_MILLISECONDS = 30_000;

/** @type {View | undefined} None until the cameras are known, and while signed out. */
let current;
let restsUntil = 0;

function leave() {
  current?.leave?.();
  current = undefined;
  clearBanner();
}

function navigate() {
  const [path, query = ""] = location.hash.split("?"), [, asked, ...parts] = path.split("/");
  const name = VIEWS.has(asked) ? asked : "live";
  leave();
  current = VIEWS.get(name);
  for (const each of VIEWS.keys()) byId(`${each}-view`).hidden = each !== name;
  for (const link of document.querySelectorAll("nav a")) {
    link.setAttribute("aria-current", `${link.getAttribute("href")?.startsWith(`#/${name}`)}`);
  }
  scrollTo(0, 0);
  restsUntil = Infinity;
  attempt("view", () => current?.open({ parts: parts.filter(Boolean), query })).then(() => restsUntil = 0);
}

async function followCameras() {
  try {
    await refreshCameras();
  } catch (refusal) {
    leave();
    await signIn(/** @type {import("./api.js").Refusal} */ (refusal));
    return;
  }
  if (!current && cameras.length) navigate();
}

async function refreshView() {
  const refresh = current?.refresh, start = performance.now();
  if (!refresh || start < restsUntil) return;
  const isDone = await attempt("view", refresh), end = performance.now();
  restsUntil = isDone ? end + Math.min(LONGEST_REST_MILLISECONDS, REST * (end - start)) : 0;
}

// The token has been swapped for a cookie, and should not stay in the history.
history.replaceState(null, "", location.pathname + location.hash);
history.scrollRestoration = "manual";
window.onhashchange = () => current && navigate();
follow(() => showBadge(byId("state"), cameras));
poll(500, followCameras);
poll(2000, refreshView);
