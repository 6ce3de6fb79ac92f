import { ask, poll } from "./api.js";
import { cameras, follow, isWatching } from "./cameras.js";
import { fromTemplate, part, render, say } from "./dom.js";
import { fitStage, outlines } from "./outlines.js";
import { duration } from "./text.js";

// A browser has six connections to a host, and a command must never wait for one.
const LANES = 3;
const LEAST_PATIENCE_SECONDS = 2.5;

/** @type {LivePicture[]} */
const pictures = [];

/** A camera's picture, which says so as soon as it is no longer live. */
export class LivePicture {
  /** @param {string} name The camera's. */
  constructor(name) {
    this.name = name;
    this.stage = fromTemplate("stage");
    this.takenAt = 0;
    pictures.push(this);
  }

  get camera() {
    return cameras.find(camera => camera.name === this.name);
  }

  /** @param {import("./outlines.js").Outline[]} areas */
  draw(areas) {
    render(part(this.stage, "areas"), areas, outlines);
  }

  async refresh() {
    if (!this.stage.offsetParent || !this.camera || !isWatching(this.camera)) return;
    const blob = await ask(`live.jpg?camera=${encodeURIComponent(this.name)}`, { seconds: 10 }).catch(() => null);
    if (blob) await this.swapIn(blob);
    this.markAge();
  }

  /**
   * It takes the old one's place only once it is decoded. WebKit would show black in between.
   * @private
   * @param {Blob} blob
   */
  async swapIn(blob) {
    const old = part(this.stage, "frame"), image = Object.assign(old.cloneNode(), { src: URL.createObjectURL(blob) });
    const isDecoded = await image.decode().then(() => true, () => false);
    if (isDecoded) {
      old.replaceWith(image);
      this.takenAt = Date.now();
    }
    URL.revokeObjectURL((isDecoded ? old : image).src);
  }

  markAge() {
    const { camera, stage } = this, age = (Date.now() - this.takenAt) / 1000;
    const patience = Math.max(LEAST_PATIENCE_SECONDS, 2 / (camera?.status?.frames_per_second || 1));
    const isOld = !camera || !isWatching(camera) || age > patience;
    fitStage(stage, camera?.status);
    stage.classList.toggle("old", isOld);
    say(part(stage, "age"), !isOld ? "" : this.takenAt ? `Old picture, from ${duration(age)} ago` : "No picture yet");
  }
}

function markAges() {
  for (const picture of pictures) picture.markAge();
}

follow(markAges);
setInterval(markAges, 1000);
for (let lane = 0; lane < LANES; lane++) {
  poll(100, async () => {
    for (const picture of pictures.filter((_, index) => index % LANES === lane)) await picture.refresh();
  });
}
