// Running and stepping. The page asks for one slice of time after another, so the program can
// never produce output faster than it is shown.

import { button, make, part } from "./dom";
import type { Editor } from "./editor";
import { Engine } from "./engine";
import type { Input } from "./input";
import type { Pace, Progress } from "./protocol";
import { Stepper } from "./stepper";
import { Terminal } from "./terminal";

/** Enough to tell whether a lesson's task is done. */
const MOST_KEPT = 4096;

type State = Progress["state"] | "idle" | "stopped" | "edited" | "rejected";

const STATUS: Record<State, string> = {
  idle: "",
  running: "Running…",
  waiting: "Waiting for input",
  paused: "Paused",
  finished: "Finished",
  failed: "Failed",
  stopped: "Stopped",
  edited: "Stopped by an edit",
  rejected: "The program has errors",
};

/** One start of a program. */
interface Run {
  /** The commands that it has yet to be given. */
  paces: Pace[];
  /** The latest command will end in a pause. */
  isStepping: boolean;
  hasPaused: boolean;
  typed: string;
  endsInput: boolean;
  /** The start of its output. */
  printed: string;
}

export class Runner {
  private readonly engine = new Engine();
  private readonly terminal = new Terminal();
  private readonly stepper: Stepper;
  private run: Run | null = null;
  private state: State = "idle";

  constructor(
    private readonly editor: Editor,
    private readonly input: Input,
    private readonly finished: (printed: string) => void,
  ) {
    this.stepper = new Stepper(editor);
    button("run").onclick = () =>
      this.canContinue ? this.move("continue") : void this.start("continue");
    button("stop").onclick = () => this.stop("stopped");
    for (const pace of ["step", "next", "finish"] as const) {
      button(pace).onclick = () => this.move(pace);
    }
    input.onsend = (text, ends) => this.send(text, ends);
    this.setState("idle");
  }

  get isUnderWay(): boolean {
    return this.run !== null;
  }

  /** Forgets the last run, for another program. */
  reset(): void {
    this.stop("idle");
    this.terminal.clear();
    this.setState("idle");
  }

  /** The places and breakpoints of a run no longer fit an edited text. */
  edited(): void {
    this.stop("edited");
    if (this.state === "failed" || this.state === "rejected") this.setState("idle");
  }

  private get canContinue(): boolean {
    const { run, state } = this;
    return run !== null && (run.isStepping || (run.hasPaused && state !== "waiting"));
  }

  private stop(state: State): void {
    if (this.run) this.setState(state);
    this.engine.hurry();
    this.stepper.clear();
  }

  private move(pace: Pace): void {
    if (!this.run) return void this.start(pace);
    this.run.paces.push(pace);
    this.run.isStepping = pace !== "continue";
    if (this.state !== "running") void this.advance(this.run);
  }

  private send(text: string, ends: boolean): void {
    if (!this.run) return;
    this.run.typed += text;
    this.run.endsInput ||= ends;
    if (this.state === "waiting") void this.advance(this.run);
  }

  private async start(pace: Pace): Promise<void> {
    this.stop("stopped");
    this.terminal.clear();
    const isStepping = pace !== "continue";
    const run = {
      paces: [pace],
      isStepping,
      hasPaused: false,
      typed: "",
      endsInput: false,
      printed: "",
    };
    this.run = run;
    this.setState("running");
    const zone = -60 * new Date().getTimezoneOffset();
    const request = { program: this.editor.source, input: this.input.prepared || null, zone };
    // A worker that was stuck in the last run is ended, and this request with it.
    const ask = (): Promise<boolean> => this.engine.ask("start", request);
    const accepted = await ask()
      .catch(ask)
      .catch((error: unknown) => this.fail(run, error));
    if (run !== this.run) return;
    if (accepted) await this.advance(run);
    else this.setState("rejected");
  }

  /** Goes on for as long as the program is running, or has been given more to do. */
  private async advance(run: Run): Promise<void> {
    this.setState("running");
    while (run === this.run) {
      const { typed, endsInput } = run;
      const [pace, breakpoints] = [run.paces.shift() ?? null, this.editor.breakpoints];
      run.typed = "";
      const progress = await this.engine
        .ask("advance", { pace, breakpoints, typed, endsInput })
        .catch((error: unknown) => this.fail(run, error));
      if (!progress || run !== this.run) return;
      await this.print(run, progress);
      if (run !== this.run) return;
      const { state } = progress;
      run.hasPaused ||= state === "paused";
      const hasCommand = run.paces.length > 0;
      const hasInput = run.typed !== "" || run.endsInput;
      if (state === "running") this.stepper.clear();
      else if (state === "paused" && hasCommand) continue;
      else if (state !== "waiting" || !(hasCommand || hasInput)) return this.show(run, progress);
    }
  }

  private async print(run: Run, { output, trace }: Progress): Promise<void> {
    for (const { text, isTyped } of output) {
      if (!isTyped && run.printed.length < MOST_KEPT) run.printed += text;
    }
    this.terminal.trace(trace);
    await this.terminal.show(output);
  }

  private show(run: Run, progress: Progress): void {
    const { state, view } = progress;
    this.setState(state);
    const leavesArrays = state === "finished" && (view?.memory.rows[0] ?? view?.array.rows[0]);
    if (view && (run.hasPaused || run.isStepping || state === "failed" || leavesArrays)) {
      this.stepper.show(view, progress);
    }
    if (view && state === "paused") {
      part("status").textContent = `Paused at ${view.at.line}:${view.at.column}, in ${view.scope}`;
    }
    if (view && state === "finished") {
      this.stepper.remarkOnEnd(view);
      this.finished(run.printed);
    }
  }

  private fail(run: Run, error: unknown): null {
    if (run === this.run) {
      const message = `The program could not go on: ${String(error)}`;
      part("failure").replaceChildren(make("p", "error", message));
      this.setState("failed");
    }
    return null;
  }

  private setState(state: State): void {
    this.state = state;
    if (!["running", "waiting", "paused"].includes(state)) this.run = null;
    const focused = document.activeElement;
    part("status").textContent = STATUS[state];
    button("run").textContent = this.canContinue ? "Continue" : "Run";
    button("stop").disabled = button("finish").disabled = !this.run;
    this.input.setState(state === "waiting" ? "awaited" : this.run ? "open" : "closed");
    // The keyboard would be left nowhere.
    if (focused?.matches(":disabled")) button("run").focus({ preventScroll: true });
  }
}
