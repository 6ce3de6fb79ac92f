import { shape } from "./dom.js";

/** @typedef {{ name?: string | null, polygon: number[][], look?: string }} Outline `look` is a class of the style sheet. */

/** @type {(corner: number[]) => string[]} */
export const inPercent = corner => corner.map(share => `${share * 100}%`);

/** @type {(areas: Outline[]) => SVGElement[]} */
export function outlines(areas) {
  const polygons = areas.map(({ name, polygon, look }) =>
    shape("polygon", { points: polygon.join(" "), class: look ?? (typeof name === "string" ? "zone" : "ignored") }));
  const labels = areas.filter(area => area.name && area.polygon.length > 2).map(({ name, polygon }) => {
    const [x, y] = inPercent([0, 1].map(axis => polygon.reduce((sum, corner) => sum + corner[axis], 0) / polygon.length));
    return shape("text", { x, y }, name ?? "");
  });
  return [shape("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, ...polygons), shape("svg", {}, ...labels)];
}

/** @type {(stage: HTMLElement, size: { width: number, height: number } | null) => void} It keeps its shape without a picture. */
export function fitStage(stage, size) {
  if (size?.width) stage.style.setProperty("--ratio", `${size.width / size.height}`);
}
