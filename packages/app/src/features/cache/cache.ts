import { type Context, mergeHeaders } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { type HandlerType, type OutcomeType, type StepType } from "../../core/step.js";
import { entryOf, replyFrom } from "./entry.js";
import { describeBase, type InputNameType, type InputsType, makeKey, readInput } from "./key.js";
import type { EntryType, ICacheStore } from "./store.js";
import { watchReads } from "./watch-reads.js";

const DEFAULT_TTL_SECONDS = 60;
const MAX_INPUTS = 32;

type RunType = { outcome: OutcomeType; entry: EntryType | undefined };

type KeptType = { key: string; entry: EntryType };

/** Runs the handler with the headers of earlier steps set aside: those belong to this request alone. */
async function runApart(next: HandlerType, context: Context, inputs: InputsType): Promise<RunType> {
  const earlier = context.addedHeaders ?? new Headers();
  context.addedHeaders = undefined;
  using _watch = watchReads(context, inputs);
  let entry: EntryType | undefined;
  try {
    const outcome = await next(context);
    if (!earlier.has("set-cookie")) entry = await entryOf(outcome, context.addedHeaders);
    if (inputs.size > MAX_INPUTS || [...inputs.values()].includes(undefined)) entry = undefined;
    return { outcome, entry };
  } finally {
    if (!entry && context.addedHeaders) mergeHeaders(earlier, context.addedHeaders);
    context.addedHeaders = earlier;
  }
}

/** The cache of one route. */
export class RouteCache {
  readonly #route: RouteConfigType;
  readonly #store: ICacheStore;
  readonly #ttlMs: number;
  readonly #inputNames = new Set<InputNameType>();
  /** One run for simultaneous misses. It holds no more entries than there are requests in flight. */
  readonly #running = new Map<string, Promise<KeptType | undefined>>();
  readonly #versionsOnArrival = new WeakMap<Context, string | undefined>();
  #hasWarned = false;

  constructor(route: RouteConfigType, store: ICacheStore) {
    this.#route = route;
    this.#store = store;
    this.#ttlMs = Math.ceil((typeof route.cache === "object" ? route.cache.ttl : DEFAULT_TTL_SECONDS) * 1000);
  }

  /**
   * For a route whose earlier steps may load a record or open a transaction. What they saw is older than the
   * lookup, so the answer is kept only if no write has cleared the route since the request arrived.
   */
  readonly noteArrival: StepType = (next) => async (context) => {
    this.#versionsOnArrival.set(context, (await this.#store.read(this.#route.name, ""))?.version);
    return next(context);
  };

  readonly answer: StepType = (next) => async (context) => {
    const base = describeBase(context, this.#route);
    const inputs = this.#readInputs(context);
    const key = base && makeKey(base, inputs);
    if (!key) {
      this.#warnOnce(context);
      return next(context);
    }
    const found = await this.#store.read(this.#route.name, key);
    if (!found) return next(context);
    const { version, entry } = found;
    if (entry) return replyFrom(entry, context);
    const arrivals = this.#versionsOnArrival;
    if (arrivals.has(context) && arrivals.get(context) !== version) return next(context);

    const runKey = `${version}:${key}`;
    const other = this.#running.get(runKey);
    if (other) {
      // That run may have read an input in which the two requests differ.
      const kept = await other;
      const isOurs = kept && kept.key === makeKey(base, this.#readInputs(context));
      return isOurs ? replyFrom(kept.entry, context) : next(context);
    }

    const shared = Promise.withResolvers<KeptType | undefined>();
    this.#running.set(runKey, shared.promise);
    try {
      const run = await runApart(next, context, inputs);
      if (!run.entry) {
        if ([...inputs.values()].includes(undefined)) this.#warnOnce(context);
        return run.outcome;
      }
      this.#learn(inputs);
      const kept = { key: makeKey(base, inputs) as string, entry: run.entry };
      shared.resolve(kept);
      await this.#store.write(this.#route.name, version, kept.key, kept.entry, this.#ttlMs);
      return replyFrom(kept.entry, context);
    } finally {
      shared.resolve(undefined);
      this.#running.delete(runKey);
    }
  };

  #readInputs(context: Context): InputsType {
    return new Map([...this.#inputNames].map((name) => [name, readInput(context, name)]));
  }

  #learn(inputs: InputsType): void {
    for (const name of inputs.keys()) {
      if (this.#inputNames.size < MAX_INPUTS) this.#inputNames.add(name);
    }
  }

  #warnOnce({ logger }: Context): void {
    if (this.#hasWarned) return;
    this.#hasWarned = true;
    logger.warn(
      { route: this.#route.name },
      "An answer was not cached, since it may depend on something that cannot be compared: a user or a record with " +
        "methods, a rule with a function or a nameless class, all the headers, or a request-scoped service that an earlier step used",
    );
  }
}
