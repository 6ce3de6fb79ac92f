import { ask } from "./api.js";

/** @typedef {{ feet: boolean, min_time: number, min_size: number, direction: string | null }} Conditions */
/** @typedef {{ name: string | null, polygon: number[][], origin: number, conditions: Conditions | null }} Area */
/** @typedef {{ areas: { zones: Area[], ignored: Area[] }, tuning: { sensitivity: number, min_object_size: number } }} Settings */

const MOST_UNDOS = 100;
// Above any origin that the file's own areas have.
const FIRST_NEW_ORIGIN = 1000;
const EMPTY = JSON.stringify({ areas: { zones: [], ignored: [] }, tuning: { sensitivity: 1, min_object_size: 0 } });

/** @type {Map<string, Draft>} */
const drafts = new Map();

/** @type {(camera: string) => Draft} */
export function draftOf(camera) {
  const draft = drafts.get(camera) ?? new Draft(camera);
  drafts.set(camera, draft);
  return draft;
}

/** One camera's zones and tuning while they are edited. What is unsaved outlasts a reload of the tab. */
export class Draft {
  /** @param {string} camera */
  constructor(camera) {
    const kept = JSON.parse(sessionStorage.getItem(`draft-1 ${camera}`) ?? "null");
    this.camera = camera;
    /** @type {string} As JSON, what was last read or saved. The server applies only what differs from it. */
    this.before = kept?.before ?? EMPTY;
    /** @type {Settings} */
    this.wanted = kept?.wanted ?? JSON.parse(EMPTY);
    this.nextOrigin = kept?.nextOrigin ?? FIRST_NEW_ORIGIN;
    /** @type {string[]} */
    this.undos = [];
    /** @type {unknown} */
    this.gesture = null;
    /** @type {{ isZone: boolean, origin: number } | null} */
    this.choice = kept?.choice ?? null;
  }

  get isLoaded() {
    return this.before !== EMPTY;
  }

  get isEdited() {
    return JSON.stringify(this.wanted) !== this.before;
  }

  get areas() {
    return [...this.wanted.areas.zones, ...this.wanted.areas.ignored];
  }

  get chosen() {
    return this.areas.find(area => area.origin === this.choice?.origin && (area.name !== null) === this.choice.isZone);
  }

  set chosen(area) {
    this.choice = area ? { isZone: area.name !== null, origin: area.origin } : null;
    this.keep();
  }

  /** Takes up the file's settings, unless there is unsaved work. */
  async load() {
    if (this.isEdited) return;
    const before = this.before, file = await ask(`zones/${this.camera}`);
    if (this.isEdited || this.before !== before || JSON.stringify(file) === before) return;
    Object.assign(this, { before: JSON.stringify(file), wanted: file, undos: [], choice: null });
    this.keep();
  }

  /**
   * @param {(wanted: Settings) => unknown} change
   * @param {unknown} [gesture] Changes in a row with the same one, such as a drag's, are undone together.
   */
  edit(change, gesture = null) {
    const isNewStep = gesture === null || gesture !== this.gesture;
    if (isNewStep) this.undos = [...this.undos.slice(-MOST_UNDOS), JSON.stringify(this.wanted)];
    this.gesture = gesture;
    change(this.wanted);
    this.keep();
  }

  /**
   * Adds an area, and chooses it.
   * @param {string | null} name Null to ignore it.
   * @param {number[][]} polygon
   */
  add(name, polygon) {
    const conditions = name === null ? null : { feet: false, min_time: 0, min_size: 0, direction: null };
    const area = { name, polygon, origin: this.nextOrigin++, conditions };
    this.edit(({ areas }) => (name === null ? areas.ignored : areas.zones).push(area));
    this.chosen = area;
  }

  /** No other area is chosen in its place, so a second press deletes nothing. */
  removeChosen() {
    const { chosen } = this;
    this.edit(({ areas }) => {
      areas.zones = areas.zones.filter(area => area !== chosen);
      areas.ignored = areas.ignored.filter(area => area !== chosen);
    });
  }

  undo() {
    this.wanted = JSON.parse(this.undos.pop() ?? JSON.stringify(this.wanted));
    this.gesture = null;
    this.keep();
  }

  discard() {
    this.edit(() => this.wanted = JSON.parse(this.before));
  }

  /**
   * What is drawn meanwhile stays, as unsaved work.
   * @returns {Promise<{ message: string, paste: string | null }>}
   */
  async save() {
    const sent = JSON.stringify(this.wanted), body = { before: JSON.parse(this.before), wanted: this.wanted };
    const reply = await ask(`zones/${this.camera}`, { body, seconds: 30 });
    if (reply.paste === null) this.before = sent;
    this.keep();
    return reply;
  }

  /** @private */
  keep() {
    const { before, wanted, nextOrigin, choice } = this, key = `draft-1 ${this.camera}`;
    if (this.isEdited) sessionStorage.setItem(key, JSON.stringify({ before, wanted, nextOrigin, choice }));
    else sessionStorage.removeItem(key);
  }
}
