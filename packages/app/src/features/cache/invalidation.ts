import type { Context } from "@bannock/http/internal";
import type { StepType } from "../../core/step.js";
import type { ICacheStore } from "./store.js";

/** How a write clears cached routes: before its answer leaves, and after a failure too, since it may have written first. */
export class Invalidation {
  readonly #stale: readonly string[];
  readonly #store: ICacheStore;
  readonly #writers = new WeakSet<Context>();

  constructor(stale: readonly string[], store: ICacheStore) {
    this.#stale = stale;
    this.#store = store;
  }

  readonly afterHandler: StepType = (next) => async (context) => {
    this.#writers.add(context);
    try {
      return await next(context);
    } finally {
      await this.#store.clear(this.#stale);
    }
  };

  /** Middleware may hold a transaction around the handler, and until it commits readers cache the old data anew. */
  readonly afterMiddleware: StepType = (next) => async (context) => {
    try {
      return await next(context);
    } finally {
      if (this.#writers.has(context)) await this.#store.clear(this.#stale);
    }
  };
}
