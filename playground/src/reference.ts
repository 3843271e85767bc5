// Every operator and word of the program's dialect, from the library's glossary.

import { find, inline, make, part } from "./dom";
import type { Engine } from "./engine";
import type { Group } from "./protocol";

export class Reference {
  private readonly search = find("search", HTMLInputElement);
  private dialect = "";
  private groups: Group[] = [];

  constructor(private readonly engine: Engine) {
    this.search.oninput = () => this.list();
  }

  async follow(dialect: string): Promise<void> {
    if (dialect === this.dialect) return;
    this.dialect = dialect;
    this.groups = await this.engine.ask("reference", { dialect }).catch(() => []);
    part("reference-title").textContent = `Mouse-${dialect}`;
    this.list();
  }

  private list(): void {
    const wanted = this.search.value.trim().toLowerCase();
    const lists = this.groups.flatMap(({ title, entries }) => {
      const found = entries.filter(({ written, summary, example }) =>
        // Any sentence would match a full stop.
        (wanted.length > 1 ? `${title} ${written} ${summary} ${example}` : written)
          .toLowerCase()
          .includes(wanted),
      );
      const rows = found.flatMap(({ written, picture, summary, example }) => [
        make("dt", "", written),
        make("dd", "", ...inline(`${summary} ${example} `), make("span", "picture", picture)),
      ]);
      return rows.length ? [make("h3", "", title), make("dl", "", ...rows)] : [];
    });
    const nothing = make("p", "quiet", "Nothing in this dialect matches.");
    part("entries").replaceChildren(...(lists.length ? lists : [nothing]));
  }
}
