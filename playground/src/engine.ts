// The library in a worker, so that nothing it does can hold up the page.

import type { Exchanges, Reply } from "./protocol";

export class Engine {
  private worker: Worker | null = null;
  /** Answers come in the order of their questions. */
  private waiting: ((reply: Reply) => void)[] = [];

  ask<K extends keyof Exchanges>(kind: K, request: Exchanges[K][0]): Promise<Exchanges[K][1]> {
    this.worker ??= this.start();
    this.worker.postMessage({ kind, ...request });
    return new Promise((resolve, reject) => {
      this.waiting.push((reply) =>
        "error" in reply ? reject(new Error(reply.error)) : resolve(reply.value as Exchanges[K][1]),
      );
    });
  }

  /** Ends the worker unless it finishes within a second what it has been asked so far. */
  hurry(): void {
    const last = this.waiting.at(-1);
    setTimeout(() => last && this.waiting.includes(last) && this.abandon("it was stopped"), 1000);
  }

  private start(): Worker {
    const worker = new Worker("worker.js");
    worker.onmessage = ({ data }: MessageEvent<Reply>) => this.waiting.shift()?.(data);
    worker.onerror = () => this.abandon("the worker could not be loaded");
    return worker;
  }

  private abandon(error: string): void {
    this.worker?.terminate();
    this.worker = null;
    this.waiting.splice(0).forEach((settle) => settle({ error }));
  }
}

/** Makes `work` run once at a time, and once more if it was called for meanwhile. */
export function coalesced(work: () => Promise<void>, failed: (error: unknown) => void): () => void {
  let [isBusy, isWanted] = [false, false];
  const drain = async (): Promise<void> => {
    for (isBusy = true; isWanted;) {
      isWanted = false;
      await work().catch(failed);
    }
    isBusy = false;
  };
  return () => {
    isWanted = true;
    if (!isBusy) void drain();
  };
}
