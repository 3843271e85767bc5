export function find<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} called ${id}`);
  return found;
}

export const button = (id: string): HTMLButtonElement => find(id, HTMLButtonElement);
export const select = (id: string): HTMLSelectElement => find(id, HTMLSelectElement);
export const field = (id: string): HTMLTextAreaElement => find(id, HTMLTextAreaElement);
export const part = (id: string): HTMLElement => find(id, HTMLElement);

/** Strings become text, never markup. */
export function make(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
  const element = Object.assign(document.createElement(tag), { className });
  element.append(...children);
  return element;
}

export function makeButton(
  className: string,
  click: () => void,
  ...children: (Node | string)[]
): HTMLElement {
  return Object.assign(make("button", className, ...children), { onclick: click });
}

/** Of Markdown, the library uses only code spans and backslashes. */
export function inline(markdown: string): (Node | string)[] {
  const pieces = markdown.match(/\\.|`[^`]+`|[^\\`]+|./g) ?? [];
  return pieces.map((piece) =>
    piece.length > 2 && piece.startsWith("`")
      ? make("code", "", piece.slice(1, -1).replaceAll("\\\\", "\\"))
      : piece.replace(/^\\(?=.)/, ""),
  );
}

/** Shows a dialog, and tells whether it was closed with its main button. */
export function confirmed(id: string): Promise<boolean> {
  const dialog = find(id, HTMLDialogElement);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

/** Whether a key belongs to an input method. Safari shows that only by the code. */
export const isComposing = (event: KeyboardEvent): boolean =>
  event.isComposing || event.keyCode === 229;

export function download(name: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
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
