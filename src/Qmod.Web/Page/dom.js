// Users' text reaches the page only as text nodes and properties, never as markup.

/** @type {(id: string) => any} */
export const byId = id => document.getElementById(id);

/** @type {(root: Element, className: string) => any} */
export const part = (root, className) => root.querySelector(`.${className}`);

/** @type {(id: string) => HTMLElement} */
export const fromTemplate = id => document.importNode(byId(id).content.firstElementChild, true);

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

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * Builds an element's children again only if their data has changed, so that a poll disturbs no tap, focus or selection.
 * @type {<T>(parent: Element, data: T, build: (data: T) => (Node | string)[]) => void}
 */
export function render(parent, data, build) {
  const json = JSON.stringify(data);
  if (shown.get(parent) !== json) parent.replaceChildren(...build(data));
  shown.set(parent, json);
}

/** @type {(target: HTMLElement, text: string) => void} */
export function say(target, text) {
  render(target, text, () => [text]);
  target.hidden = !text;
}

/** @type {(select: HTMLSelectElement, choices: string[][], chosen: string) => void} Each choice is a value and its label. */
export function offer(select, choices, chosen) {
  render(select, choices, () => choices.map(([value, label]) => element("option", { value }, label)));
  if (select.value !== chosen) select.value = chosen;
}

/**
 * A double click counts once, as does a click while the last is still at work.
 * @type {(button: HTMLElement, work: () => unknown) => void}
 */
export function onPress(button, work) {
  let isBusy = false;
  button.onclick = async click => {
    if (isBusy || click.detail > 1) return;
    isBusy = true;
    try {
      await work();
    } finally {
      isBusy = false;
    }
  };
}
