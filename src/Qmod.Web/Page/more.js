// The addresses for other programs, and signing out.
import { ask } from "./api.js";
import { attempt } from "./banner.js";
import { cameras } from "./cameras.js";
import { byId, element, onPress, render } from "./dom.js";

export async function openMore() {
  show(await ask("look-token"));
}

/** @type {(reply: { token: string | null, is_lasting: boolean }) => void} */
function show({ token, is_lasting }) {
  byId("make-token").hidden = token !== null;
  byId("withdraw-token").hidden = token === null;
  byId("token-note").hidden = token === null || is_lasting;
  const links = token === null ? [] : cameras.flatMap(({ name }) => [["MJPEG", "stream.mjpg"], ["Still picture", "still.jpg"]]
    .map(([kind, file]) => [`${kind} of ${name}`, new URL(`look/${name}/${file}?token=${token}`, location.href).href]));
  render(byId("look-links"), links, () => links.flatMap(([label, link]) =>
    [element("h3", {}, label), element("pre", {}, link)]));
}

/** @type {(wanted: boolean) => Promise<unknown>} */
const replaceToken = wanted => attempt("token", async () => show(await ask("look-token", { body: { wanted } })));

onPress(byId("make-token"), () => replaceToken(true));
onPress(byId("withdraw-token"), () => replaceToken(false));
onPress(byId("sign-out"), () => attempt("sign-out", async () => {
  await ask("sign-out", { body: {} });
  sessionStorage.clear();
  location.reload();
}));
