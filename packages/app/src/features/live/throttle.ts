/** Runs its work at once, and then at most once in each gap. A trigger during a gap is made up for at its end. */
export class Throttle {
  /** Whether the work will run at the end of the present gap. */
  isDue = false;
  readonly #gapMs: number;
  readonly #work: () => void;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(gapMs: number, work: () => void) {
    this.#gapMs = gapMs;
    this.#work = work;
  }

  trigger(): void {
    if (this.#timer) {
      this.isDue = true;
      return;
    }
    this.isDue = false;
    this.#timer = setTimeout(() => this.#endGap(), this.#gapMs);
    this.#work();
  }

  cancel(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.isDue = false;
  }

  #endGap(): void {
    this.#timer = undefined;
    if (this.isDue) this.trigger();
  }
}
