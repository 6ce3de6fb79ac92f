// Users' text reaches the page only as text nodes and properties, never as markup.

/** @type {(id: string) => any} */
export const byId = id => document.getElementById(id);

/** @type {(tag: string, properties?: object, ...children: (Node | string)[]) => any} */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(tag: string, attributes: Record<string, string>, ...children: (Node | string)[]) => SVGElement} */
export function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

/**
 * Shows a time as the device's clock did, whose offset it carries. The browser may be in another zone.
 * @type {(time: string, format: Intl.DateTimeFormatOptions) => string}
 */
export const deviceTime = (time, format) => new Date(`${time.slice(0, 19)}Z`).toLocaleString([], { ...format, timeZone: "UTC" });

/** @type {(text: string) => string} */
export const capitalised = text => text.charAt(0).toUpperCase() + text.slice(1);
