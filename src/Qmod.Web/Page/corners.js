import { element } from "./dom.js";
import { inPercent } from "./outlines.js";

// Within this many pixels of the picture's edge, a corner is on it. A strip that is left there would still alarm.
const SNAP_DISTANCE = 12;
const KEY_STEP = 0.005;
/** @type {Record<string, number[] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @type {(share: number) => number} */
const rounded = share => Math.round(Math.min(1, Math.max(0, share)) * 1000) / 1000;

/** The chosen area's corners. A tap adds one and a drag moves one; a swipe anywhere else scrolls the page. */
export class Corners {
  /**
   * @param {HTMLElement} board Takes the taps. It is a little larger than the picture.
   * @param {HTMLElement} layer Covers the picture exactly, and holds the handles.
   * @param {(change: (polygon: number[][]) => unknown, gesture?: unknown) => void} edit
   */
  constructor(board, layer, edit) {
    this.layer = layer;
    this.edit = edit;
    /** @type {number[][] | null} */
    this.polygon = null;
    this.marked = -1;
    board.onclick = tap => {
      if (!this.polygon || tap.detail > 1 || /** @type {Element} */ (tap.target).matches(".corner")) return;
      edit(polygon => polygon.splice(++this.marked, 0, this.placeOf(tap.clientX, tap.clientY)));
    };
  }

  /**
   * Handles are moved and not made anew, which would end a drag.
   * @param {number[][] | null} polygon
   */
  show(polygon) {
    const { layer } = this, count = polygon?.length ?? 0;
    if (polygon !== this.polygon || this.marked >= count || this.marked < 0) this.marked = count - 1;
    this.polygon = polygon;
    while (layer.children.length > count) layer.lastChild?.remove();
    while (layer.children.length < count) layer.append(this.handle(layer.children.length));
    for (const [index, [left, top]] of (polygon ?? []).map(inPercent).entries()) {
      const handle = /** @type {HTMLElement} */ (layer.children[index]);
      Object.assign(handle.style, { left, top });
      handle.classList.toggle("marked", index === this.marked);
    }
  }

  removeMarked() {
    this.edit(polygon => polygon.splice(this.marked--, 1));
  }

  /** @private @param {number} x @param {number} y In the window. */
  placeOf(x, y) {
    const { left, top, width, height } = this.layer.getBoundingClientRect();
    return [[x - left, width], [y - top, height]].map(([offset, size]) =>
      offset < SNAP_DISTANCE ? 0 : offset > size - SNAP_DISTANCE ? 1 : rounded(offset / size));
  }

  /** @private @param {number} index */
  handle(index) {
    /** @type {HTMLElement} */
    const handle = element("button", { className: "corner", title: `Corner ${index + 1}` });
    const mark = () => {
      this.marked = index;
      this.show(this.polygon);
    };
    handle.onfocus = mark;
    handle.onpointerdown = press => {
      mark();
      const { left, top, width, height } = handle.getBoundingClientRect();
      const [toX, toY] = [left + width / 2 - press.clientX, top + height / 2 - press.clientY];
      handle.setPointerCapture(press.pointerId);
      handle.onpointermove = ({ clientX, clientY }) =>
        this.edit(polygon => polygon[index] = this.placeOf(clientX + toX, clientY + toY), press);
    };
    handle.onpointerup = handle.onpointercancel = () => handle.onpointermove = null;
    handle.onkeydown = key => {
      const way = ARROWS[key.key];
      if (!way) return;
      key.preventDefault();
      this.edit(polygon => polygon[index] = polygon[index].map((share, axis) => rounded(share + way[axis] * KEY_STEP)), handle);
    };
    return handle;
  }
}
