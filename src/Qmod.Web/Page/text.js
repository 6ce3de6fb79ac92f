/**
 * Shows a time as the device's clock did, whose offset it carries. The browser may be in another zone.
 * @type {(time: string, format: Intl.DateTimeFormatOptions) => string}
 */
export const deviceTime = (time, format) => new Date(`${time.slice(0, 19)}Z`).toLocaleString([], { ...format, timeZone: "UTC" });

/** @type {(text: string) => string} */
export const capitalised = text => text.charAt(0).toUpperCase() + text.slice(1);

/** @type {(share: number) => string} */
export const percent = share => `${Number((share * 100).toPrecision(2))}%`;

/** @type {(count: number, thing: string) => string} */
export const counted = (count, thing) => `${count.toLocaleString()} ${thing}${count === 1 ? "" : "s"}`;

/** @type {(seconds: number) => string} */
export function duration(seconds) {
  if (seconds < 90) return `${Math.max(1, Math.round(seconds))} s`;
  return seconds < 90 * 60 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}
