// The list's filters live in the address, so that Back and a reload keep them.
import { cameras } from "./cameras.js";
import { byId, offer } from "./dom.js";

const form = byId("filters");

/** @type {(filters: string, page: import("./listing.js").Page | null) => void} */
export function showFilters(filters, page) {
  const chosen = new URLSearchParams(filters), fields = form.elements;
  /** @type {(select: HTMLSelectElement, all: string, names: string[], name: string) => void} */
  function offerNames(select, all, names, name) {
    // What is chosen stays on offer when its zone or camera is gone, since it still filters.
    offer(select, [["", all], ...[...new Set([...names, name])].filter(Boolean).map(each => [each, each])], name);
  }
  offerNames(fields.camera, "All cameras", cameras.map(camera => camera.name), chosen.get("camera") ?? "");
  offerNames(fields.zone, "Anywhere", page?.zones ?? [], page?.zone ?? chosen.get("zone") ?? "");
  fields.camera.hidden = fields.camera.length <= 2 && !chosen.has("camera");
  for (const field of [fields.who, fields.mark, fields.day]) {
    if (field !== document.activeElement || field.type !== "date") field.value = chosen.get(field.name) ?? "";
  }
  fields.unconfirmed.checked = chosen.has("unconfirmed");
}

form.onchange = () => {
  const set = [...new URLSearchParams(/** @type {any} */ (new FormData(form)))].filter(([, value]) => value);
  location.replace(`#/visits?${new URLSearchParams(set)}`);
};
