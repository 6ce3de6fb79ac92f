import { ask, attempt, poll } from "./api.js";
import { byId } from "./dom.js";
import { openEditor } from "./editor.js";
import { openGallery } from "./gallery.js";
import { openLive, refreshPicture, refreshStatus } from "./live.js";

const VIEWS = new Map([["live", openLive], ["events", openGallery], ["zones", openEditor]]);
let current = "";

function navigate() {
  current = VIEWS.has(location.hash.slice(1)) ? location.hash.slice(1) : "live";
  for (const name of VIEWS.keys()) byId(`${name}-view`).hidden = name !== current;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${current}` ? "page" : null;
  }
  attempt("view", VIEWS.get(current) ?? openLive);
}

/** @type {(submission: Event) => void} */
function signIn(submission) {
  submission.preventDefault();
  attempt("status", () => ask("sign-in", { password: byId("password").value }).then(() => location.reload()));
}

async function start() {
  // The token has been swapped for a cookie, and should not stay in the history.
  history.replaceState(null, "", location.pathname + location.hash);
  byId("sign-in").onsubmit = signIn;
  await attempt("status", refreshStatus);
  if (!byId("sign-in").hidden) return;
  window.onhashchange = navigate;
  navigate();
  poll(500, () => attempt("status", refreshStatus));
  poll(300, async () => current !== "events" && refreshPicture(byId(`${current}-picture`)));
}

start();
