export function find<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

export const button = (id: string): HTMLButtonElement => find(id, HTMLButtonElement);
export const select = (id: string): HTMLSelectElement => find(id, HTMLSelectElement);
export const part = (id: string): HTMLElement => find(id, HTMLElement);

/** Strings become text, never markup. */
export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

let fading: ReturnType<typeof setTimeout> | undefined;

/** Shows a message for a few seconds. */
export function announce(message: string): void {
  part("notice").textContent = message;
  clearTimeout(fading);
  fading = setTimeout(() => (part("notice").textContent = ""), 6000);
}

/** Tells whether the browser allowed it. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
