import { withDeadline } from "@bannock/common/deadline";

// One renewal serves every call that was sent with the old credential, even one whose 401 comes after it has ended.
// So a call notes which renewal was the last to end when it was sent, and starts another only if that is still so.

type RenewalType = { hasSucceeded: Promise<boolean> };

type StateType = { latest?: RenewalType; ended?: RenewalType; isStarting?: boolean };

/** By function, so that fetchers made from the same options renew together. */
const states = new WeakMap<() => unknown, StateType>();

/** A call sent during a renewal may be the renewal's own, which would otherwise wait for itself for ever. */
const MAX_WAIT_MS = 3000;

function start(renew: () => unknown, state: StateType): RenewalType {
  const run = async (): Promise<unknown> => renew();
  state.isStarting = true;
  const renewal = {
    hasSucceeded: run()
      .then(
        () => true,
        () => false,
      )
      .finally(() => {
        state.ended = renewal;
      }),
  };
  state.isStarting = false;
  return renewal;
}

/** Call it as a request is made. What it gives is for that request's 401, and says whether to send it again. */
export function watchCredential(renew: () => unknown): (signal?: AbortSignal) => Promise<boolean> {
  const state = states.get(renew) ?? {};
  states.set(renew, state);
  const { latest, ended, isStarting } = state;
  return async (signal) => {
    if (isStarting) return false;
    if (!state.latest || state.latest === ended) state.latest = start(renew, state);
    const { hasSucceeded } = state.latest;
    const waiting = latest === ended ? hasSucceeded : withDeadline(hasSucceeded, MAX_WAIT_MS, () => false);
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal?.reason);
      signal?.throwIfAborted();
      signal?.addEventListener("abort", abort);
      waiting.then(resolve).finally(() => signal?.removeEventListener("abort", abort));
    });
  };
}
