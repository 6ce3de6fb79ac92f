import { SEARCH_SECONDS, ask } from "./api.js";

/**
 * @typedef {object} Visit
 * @property {string} camera
 * @property {number} number
 * @property {string} start
 * @property {number | null} seconds
 * @property {string} what
 * @property {boolean} confirmed
 * @property {boolean} kept
 * @property {boolean} false_alarm
 * @property {string | null} picture
 * @property {string | null} video
 */
/** @typedef {{ visits: Visit[], next: string | null, zones: string[], zone: string | null, problems: string[] }} Page */

/** @type {(visit: Visit) => string} */
export const keyOf = visit => `${visit.camera}/${visit.number}`;

/** The visits that match one set of filters, as far as they have been fetched. */
export class Listing {
  /** @param {string} filters A query string. */
  constructor(filters) {
    this.filters = filters;
    /** @type {Visit[]} */
    this.visits = [];
    /** @type {string | null} */
    this.next = null;
    /** @type {Page | null} The first page, as last fetched. */
    this.newest = null;
    this.isExtending = false;
  }

  /** How many of the first page are not in the list yet. */
  get waiting() {
    const known = new Set(this.visits.map(keyOf)), areKnown = (this.newest?.visits ?? []).map(visit => known.has(keyOf(visit)));
    // Those after the last that is known are old ones, which have moved up into the place of deleted ones.
    return areKnown.slice(0, areKnown.lastIndexOf(true) + 1 || undefined).filter(isKnown => !isKnown).length;
  }

  async fetchNewest() {
    this.newest = await this.fetch("");
    this.newest.visits.forEach(visit => this.update(visit));
  }

  /** Puts the first page in, and keeps the older ones if they join up with it. */
  takeNewest() {
    if (!this.newest) return;
    const { visits, next } = this.newest, last = visits[visits.length - 1];
    const join = next && last ? this.visits.findIndex(visit => keyOf(visit) === keyOf(last)) : -1;
    const older = join < 0 ? [] : this.visits.slice(join + 1);
    [this.visits, this.next] = [[...visits, ...older], older.length ? this.next : next];
  }

  async extend() {
    const before = this.next;
    if (!before || this.isExtending) return;
    this.isExtending = true;
    const page = await this.fetch(before).finally(() => this.isExtending = false);
    if (this.next === before) [this.visits, this.next] = [[...this.visits, ...page.visits], page.next];
  }

  /** @param {Visit} changed */
  update(changed) {
    this.edit(visits => visits.map(visit => keyOf(visit) === keyOf(changed) ? changed : visit));
  }

  /** @param {string} key */
  remove(key) {
    this.edit(visits => visits.filter(visit => keyOf(visit) !== key));
  }

  /** @private @param {(visits: Visit[]) => Visit[]} change */
  edit(change) {
    this.visits = change(this.visits);
    if (this.newest) this.newest.visits = change(this.newest.visits);
  }

  /** @private @param {string} before @returns {Promise<Page>} */
  fetch(before) {
    return ask(`visits?${this.filters}&${new URLSearchParams({ before })}`, { seconds: SEARCH_SECONDS });
  }
}
