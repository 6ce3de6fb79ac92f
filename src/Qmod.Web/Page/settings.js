// The editor's fields: the chosen zone's name and conditions, and the camera's tuning.
import { byId } from "./dom.js";

/** @typedef {import("./draft.js").Draft} Draft */

/** @type {(share: number) => number} */
const toPercent = share => Number((share * 100).toPrecision(10));

/** @type {(field: HTMLInputElement) => number} */
const toShare = field => Number((field.valueAsNumber / 100).toPrecision(10));

/** @type {Record<string, (field: HTMLInputElement, draft: any) => unknown>} By the field's id. */
const SETTERS = {
  "zone-name": (field, { chosen }) => chosen.name = field.value,
  "feet": (field, { chosen }) => chosen.conditions.feet = field.value === "feet",
  "min-time": (field, { chosen }) => chosen.conditions.min_time = field.valueAsNumber,
  "min-size": (field, { chosen }) => chosen.conditions.min_size = toShare(field),
  "direction": (field, { chosen }) => chosen.conditions.direction = field.value || null,
  "sensitivity": (field, { wanted }) => wanted.tuning.sensitivity = field.valueAsNumber,
  "min-object-size": (field, { wanted }) => wanted.tuning.min_object_size = toShare(field),
};

/** @type {(draft: Draft) => void} */
export function showSettings({ chosen, wanted: { tuning } }) {
  const conditions = chosen?.conditions;
  byId("zone-settings").hidden = byId("zone-settings").disabled = !conditions;
  const values = {
    "sensitivity": tuning.sensitivity,
    "min-object-size": toPercent(tuning.min_object_size),
    ...conditions && {
      "zone-name": chosen.name,
      "feet": conditions.feet ? "feet" : "",
      "min-time": conditions.min_time,
      "min-size": toPercent(conditions.min_size),
      "direction": conditions.direction ?? "",
    },
  };
  for (const [id, value] of Object.entries(values)) byId(id).value = value;
}

/**
 * A value that is out of range stays in its field, where Save points it out.
 * @type {(field: any, draft: Draft) => void}
 */
export function takeSetting(field, draft) {
  if (field.validity.valid) draft.edit(() => SETTERS[field.id](field, draft), `${field.id} ${draft.choice?.origin}`);
}
