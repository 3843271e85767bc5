// Programs as files: Open, Save, and dropping one on the page.

import { announce, button, download, find } from "./dom";
import type { Engine } from "./engine";
import type { Programs } from "./programs";
import type { Source } from "./protocol";
import { LONGEST_NAME } from "./stored";

/** The command line's limit. */
const MOST_BYTES = 4 << 20;

export function offerFiles(programs: Programs, engine: Engine): void {
  async function open(file: File): Promise<void> {
    if (file.size > MOST_BYTES) throw new Error("the limit is 4 MiB");
    const bytes = [...new Uint8Array(await file.arrayBuffer())];
    const { text, dialect, isLatin1 } = await engine.ask("decode", { name: file.name, bytes });
    const name = file.name.replace(/(?<=.)\.[^.]*$/, "").slice(0, LONGEST_NAME);
    programs.openFile({ name, text, dialect });
    if (isLatin1) announce(`${file.name} is not in UTF-8, so it was read as Latin-1.`);
  }

  async function openAll(files: File[]): Promise<void> {
    for (const file of files) {
      await open(file).catch((error: Error) =>
        announce(`${file.name} could not be opened: ${error.message}.`),
      );
    }
  }

  /** A file has no settings, so a dialect that would not be guessed is named in a comment. */
  async function selfContained({ text, dialect }: Source): Promise<string> {
    if (dialect === null) return text;
    const guess = await engine.ask("analyse", { program: { text, dialect: null } });
    if (guess.dialect === dialect) return text;
    const { commentMarker } = await engine.ask("analyse", { program: { text: "", dialect } });
    announce(`The file names dialect ${dialect} in a comment, so that it runs the same anywhere.`);
    return text.replace(
      /^(#!.*\n)?/,
      (first) => `${first}${commentMarker} mouse2c: dialect=${dialect}\n`,
    );
  }

  const chooser = find("file", HTMLInputElement);
  button("open").onclick = () => chooser.click();
  chooser.onchange = () => {
    void openAll([...(chooser.files ?? [])]);
    chooser.value = "";
  };
  button("save").onclick = async () => {
    const { current } = programs;
    download(`${current.name}.mse`, await selfContained(current).catch(() => current.text));
  };
  for (const type of ["dragover", "drop"] as const) {
    const take = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      // The editor would paste the file into the open program.
      event.stopPropagation();
      if (type === "drop") void openAll([...event.dataTransfer.files]);
    };
    addEventListener(type, take, { capture: true });
  }
}
