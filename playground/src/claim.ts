// Tells whether another tab has a program open. The browser frees a lock when its tab goes.

export class Claim {
  /** Never true on a page without locks, such as one served over plain HTTP from elsewhere. */
  isContested = false;
  private readonly end = new AbortController();

  constructor(key: string) {
    const { signal } = this.end;
    const released = new Promise((resolve) => signal.addEventListener("abort", resolve));
    const take = async (): Promise<void> => {
      await navigator.locks.request(key, { ifAvailable: true }, (lock) => lock && released);
      this.isContested = true;
      await navigator.locks.request(key, { signal }, () => {
        this.isContested = false;
        return released;
      });
    };
    take().catch(() => (this.isContested = false));
  }

  release(): void {
    this.end.abort();
  }
}
