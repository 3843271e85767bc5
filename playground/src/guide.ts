// The pane that holds the tour or the reference, and the buttons that open it.

import { button, part } from "./dom";
import { remember } from "./place";

const PAGES = ["tour", "reference"] as const;

type Page = (typeof PAGES)[number];

export class Guide {
  page: Page | null = null;

  constructor() {
    for (const page of PAGES) {
      button(`show-${page}`).onclick = () => this.show(page === this.page ? null : page);
      button(`close-${page}`).onclick = () => {
        this.show(null);
        button(`show-${page}`).focus();
      };
    }
  }

  /** Anything but the name of a page closes it. */
  show(wanted: unknown): void {
    this.page = PAGES.find((page) => page === wanted) ?? null;
    for (const page of PAGES) {
      part(page).hidden = page !== this.page;
      button(`show-${page}`).setAttribute("aria-pressed", String(page === this.page));
    }
    remember({ guide: this.page });
  }
}
