// The lessons, one at a time, each with a task that a run can be seen to have done.

import { button, find, make, part } from "./dom";
import { lastPlace, remember } from "./place";
import type { Programs } from "./programs";
import { type Lesson, type Markup, type Sample, lessons } from "./samples";

export class Tour {
  private lesson = lessons.find(({ key }) => key === lastPlace.lesson) ?? lessons[0];
  /** The lesson that the open program is, or began as. */
  private opened: Lesson | undefined;

  constructor(
    private readonly programs: Programs,
    isRunning: () => boolean,
  ) {
    const turn = (step: number): void => {
      const lesson = lessons[lessons.indexOf(this.lesson) + step];
      if (!lesson) return;
      // Any program may have been typed over a lesson's, so a run of an edited one is left alone.
      const isBusy = isRunning() && programs.openKey !== this.lesson.key;
      if (this.opened === this.lesson && !isBusy) programs.openWorkOn(lesson);
      else this.show(lesson);
    };
    button("back").onclick = () => turn(-1);
    button("forward").onclick = () => turn(1);
    button("onward").onclick = () => {
      turn(1);
      // The button has gone, and on a phone the lesson is out of sight.
      part("lesson").focus({ preventScroll: true });
      part("tour").scrollIntoView({ block: "nearest" });
    };
    button("lesson-program").onclick = () => programs.openWorkOn(this.lesson);
    button("afresh").onclick = () => programs.open(this.lesson.key);
    this.show(this.lesson);
  }

  /** Turns to the lesson that the program now open began as, if it did. */
  follow(sample: Sample | undefined): void {
    this.opened = lessons.find((each) => each === sample);
    if (this.opened && this.opened !== this.lesson) this.show(this.opened);
    else this.offerTask();
  }

  /** Spaces and line breaks are not what a lesson is about. */
  judge(printed: string): void {
    const words = (text: string): string => text.trim().split(/\s+/).join(" ");
    const isSolved =
      this.programs.current.origin === this.lesson.key &&
      words(printed) === words(this.lesson.goal);
    part("solved").hidden = !isSolved;
  }

  private show(lesson: Lesson): void {
    this.lesson = lesson;
    remember({ lesson: lesson.key });
    const index = lessons.indexOf(lesson);
    const isLast = index === lessons.length - 1;
    part("tour-title").textContent = lesson.title;
    part("progress").textContent = `${index + 1} of ${lessons.length}`;
    part("prose").replaceChildren(...lesson.prose.map(render));
    part("wanted").replaceChildren(...lesson.task.map(render));
    part("given").textContent = lesson.input
      ? `Given ${lesson.input.trim()}, it should print:`
      : "It should print:";
    part("goal").textContent = lesson.goal;
    part("answer").textContent = lesson.answer;
    part("praise").textContent = isLast
      ? "That is it, and the end of the tour. Try the examples, or press New."
      : "That is it.";
    find("answering", HTMLDetailsElement).open = false;
    button("back").disabled = index === 0;
    button("forward").disabled = button("onward").hidden = isLast;
    part("lesson").scrollTop = 0;
    this.offerTask();
  }

  /** Beside another program, a button to open the lesson's takes the task's place. */
  private offerTask(): void {
    part("solved").hidden = true;
    part("elsewhere").hidden = this.opened === this.lesson;
    part("task").hidden = this.opened !== this.lesson;
  }
}

function render(markup: Markup): Node | string {
  return typeof markup === "string" ? markup : make(markup.tag, "", ...markup.children.map(render));
}
