import { shape } from "./dom.js";

/** @type {(corner: number[]) => string[]} */
export const inPercent = corner => corner.map(share => `${share * 100}%`);

/** @type {(areas: import("./api.js").Areas) => SVGElement[]} */
export function outlines({ zones, ignored }) {
  const polygons = [...ignored, ...zones].map(area =>
    shape("polygon", { points: area.polygon.join(" "), class: area.name === null ? "ignored" : "" }));
  const labels = zones.filter(zone => zone.polygon.length > 2).map(({ name, polygon }) => {
    const [x, y] = inPercent([0, 1].map(axis => polygon.reduce((sum, corner) => sum + corner[axis], 0) / polygon.length));
    return shape("text", { x, y }, name ?? "");
  });
  return [shape("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }, ...polygons), shape("svg", {}, ...labels)];
}
