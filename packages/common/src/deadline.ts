/** A longer delay overflows, and the timer fires at once. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/**
 * Settles as `work` does, unless that takes longer than `milliseconds`: then as `whenLate` does, which may return
 * or throw. The work is not stopped, and its later failure is ignored.
 */
export function withDeadline<Value, Late = never>(
  work: Value | PromiseLike<Value>,
  milliseconds: number,
  whenLate: () => Late,
): Promise<Value | Late> {
  return new Promise((resolve, reject) => {
    const expire = (): void => {
      try {
        resolve(whenLate());
      } catch (error) {
        reject(error);
      }
    };
    const timer = setTimeout(expire, Math.min(milliseconds, LONGEST_DELAY_MS));
    Promise.resolve(work)
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}

/** True if `work` resolves in time, false if it is late. It rejects if `work` does in time. */
export function settlesWithin(work: Promise<unknown>, milliseconds: number): Promise<boolean> {
  return withDeadline(
    work.then(() => true),
    milliseconds,
    () => false,
  );
}
