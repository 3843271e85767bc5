// Running and stepping. The page asks for one slice of time after another, so the program can
// never produce output faster than it is shown.

import { button, find, part } from "./dom";
import type { Editor } from "./editor";
import { Engine } from "./engine";
import { Output } from "./output";
import type { Pace, Progress } from "./protocol";
import { showState } from "./stepper";

const PACES: Pace[] = ["step", "next", "finish", "continue"];

type State = Progress["state"] | "idle" | "stopped" | "rejected";

const STATUS: Record<State, string> = {
  idle: "",
  running: "Running…",
  waiting: "Waiting for input",
  paused: "Paused",
  finished: "Finished",
  failed: "Failed",
  stopped: "Stopped",
  rejected: "The program has errors",
};

/** One start of a program. */
interface Run {
  stepping: boolean;
  typed: string;
  endsInput: boolean;
  pauseWanted: boolean;
}

export class Runner {
  private readonly engine = new Engine();
  private readonly output = new Output();
  private readonly input = find("input", HTMLTextAreaElement);
  private run: Run | null = null;
  private state: State = "idle";
  private sample: string | null = null;

  constructor(private readonly editor: Editor) {
    button("run").onclick = () => void this.start(null);
    button("stop").onclick = () => this.stop();
    button("send").onclick = () => this.send(`${this.input.value}\n`, false);
    button("end").onclick = () => this.send(this.input.value, true);
    button("sample").onclick = () => this.send(this.sample ?? "", true);
    for (const pace of PACES) button(pace).onclick = () => this.move(pace);
    this.input.onkeydown = (event) => {
      const ends = event.ctrlKey && event.key === "d";
      if (ends || (event.key === "Enter" && !event.shiftKey && !event.isComposing)) {
        event.preventDefault();
        event.stopPropagation();
        button(ends ? "end" : "send").click();
      }
    };
    this.setState("idle");
  }

  /** Forgets the last run, for another program with this input to offer. */
  reset(sample: string | null): void {
    this.stop();
    this.sample = sample;
    this.output.clear();
    this.setState("idle");
  }

  /** The places of a stepped program no longer fit an edited text. */
  edited(): void {
    if (this.run?.stepping) this.stop();
    if (!this.run) showState(null);
    this.editor.showNext(null);
  }

  private stop(): void {
    if (this.run) this.setState("stopped");
    this.engine.hurry();
    showState(null);
    this.editor.showNext(null);
  }

  private move(pace: Pace): void {
    if (!this.run?.stepping) void this.start(pace);
    else if (this.state === "paused") void this.advance(this.run, pace);
    else if (this.state === "running") this.run.pauseWanted = pace !== "continue";
  }

  private async start(pace: Pace | null): Promise<void> {
    this.stop();
    this.output.clear();
    const run = { stepping: pace !== null, typed: "", endsInput: false, pauseWanted: false };
    this.run = run;
    this.setState("running");
    const zone = -60 * new Date().getTimezoneOffset();
    const request = { program: this.editor.source, stepping: run.stepping, zone };
    // A worker that was stuck in the last run is ended, and this request with it.
    const ask = (): Promise<boolean> => this.engine.ask("start", request);
    const accepted = await ask()
      .catch(ask)
      .catch((error: unknown) => this.fail(run, error));
    if (run !== this.run) return;
    if (!accepted) return this.setState("rejected");
    // The first step only reaches the first operator, which a breakpoint may be on.
    const first = await this.advance(run, null);
    const isAtBreakpoint = this.editor.breakpoints.some(
      (line) => line <= (first?.view?.at.line ?? 0),
    );
    if (pace === "continue" && first?.state === "paused" && !isAtBreakpoint)
      await this.advance(run, pace);
  }

  /** Goes on for as long as the program is running. */
  private async advance(run: Run, first: Pace | null): Promise<Progress | null> {
    this.setState("running");
    for (let pace = first; ; pace = run.pauseWanted ? "step" : null) {
      const { typed, endsInput } = run;
      [run.typed, run.pauseWanted] = ["", false];
      const request = { pace, breakpoints: this.editor.breakpoints, typed, endsInput };
      const progress = await this.engine
        .ask("advance", request)
        .catch((error: unknown) => this.fail(run, error));
      if (!progress || run !== this.run) return null;
      if (progress.isCut) this.output.clear(true);
      this.output.add("printed", progress.output);
      const hasInput = run.typed !== "" || run.endsInput;
      if (progress.state !== "running" && !(progress.state === "waiting" && hasInput)) {
        this.show(progress);
        return progress;
      }
      // Laying out a flood takes a while, and a click on Stop must get its turn.
      if (progress.output.length > 1000) await new Promise((resume) => setTimeout(resume, 50));
      if (run !== this.run) return null;
    }
  }

  private show({ state, error, view }: Progress): void {
    this.output.add("error", error ?? "");
    this.setState(state);
    showState(view);
    this.editor.showNext(view && state !== "finished" ? view.at : null);
    if (view && state === "paused") {
      part("status").textContent = `Paused at ${view.at.line}:${view.at.column}, in ${view.scope}`;
    }
    if (state === "waiting") this.input.focus();
  }

  private fail(run: Run, error: unknown): null {
    if (run === this.run) {
      this.output.add("error", `The program could not go on: ${String(error)}`);
      this.setState("failed");
    }
    return null;
  }

  private send(text: string, ends: boolean): void {
    if (!this.run) return;
    this.input.value = "";
    this.output.add("typed", text);
    this.run.typed += text;
    this.run.endsInput ||= ends;
    if (this.state === "waiting") void this.advance(this.run, null);
  }

  private setState(state: State): void {
    this.state = state;
    if (!["running", "waiting", "paused"].includes(state)) this.run = null;
    const focused = document.activeElement;
    part("status").textContent = STATUS[state];
    button("stop").disabled = !this.run;
    button("finish").disabled = !this.run?.stepping;
    button("sample").hidden = this.sample === null;
    for (const control of [this.input, ...["send", "end", "sample"].map(button)]) {
      control.disabled = !this.run;
    }
    // The keyboard would be left nowhere.
    if (focused?.matches(":disabled")) button("run").focus({ preventScroll: true });
  }
}
