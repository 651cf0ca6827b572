import { type Context, mergeHeaders } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import type { HandlerType, OutcomeType, StepType } from "../pipeline/step.js";
import type { RuntimeType } from "../runtime.js";
import { entryOf, keyOf, replyFrom } from "./entry.js";
import type { EntryType } from "./store.js";

const DEFAULT_TTL_SECONDS = 60;

type RunType = { outcome: OutcomeType; entry: EntryType | undefined };

/** Runs the handler with the headers of earlier steps set aside: those belong to this request alone. */
async function runApart(next: HandlerType, context: Context): Promise<RunType> {
  const earlier = context.addedHeaders ?? new Headers();
  context.addedHeaders = undefined;
  let entry: EntryType | undefined;
  try {
    const outcome = await next(context);
    if (!earlier.has("set-cookie")) entry = await entryOf(outcome, context.addedHeaders);
    return { outcome, entry };
  } finally {
    if (!entry && context.addedHeaders) mergeHeaders(earlier, context.addedHeaders);
    context.addedHeaders = earlier;
  }
}

export function cacheStep(
  { name, cache }: RouteConfigType,
  { cache: store }: RuntimeType,
): StepType | undefined {
  if (!cache) return undefined;
  const ttlMs = Math.ceil((cache === true ? DEFAULT_TTL_SECONDS : cache.ttl) * 1000);
  /** One run for simultaneous misses. It holds no more entries than there are requests in flight. */
  const running = new Map<string, Promise<EntryType | undefined>>();

  return (next) => async (context) => {
    const key = keyOf(context);
    const found = await store.read(name, key);
    if (!found) return next(context);
    if (found.entry) return replyFrom(found.entry, context);

    const runKey = `${found.version}:${key}`;
    const other = running.get(runKey);
    if (other) {
      // An answer that may not be kept may not be shared either.
      const entry = await other;
      return entry ? replyFrom(entry, context) : next(context);
    }
    const shared = Promise.withResolvers<EntryType | undefined>();
    running.set(runKey, shared.promise);
    try {
      const { outcome, entry } = await runApart(next, context);
      shared.resolve(entry);
      if (!entry) return outcome;
      await store.write(name, found.version, key, entry, ttlMs);
      return replyFrom(entry, context);
    } finally {
      shared.resolve(undefined);
      running.delete(runKey);
    }
  };
}

/** Clears before the answer leaves, and after a failure too, since the handler may have written first. */
export function invalidationStep(
  route: RouteConfigType,
  { cache: store, cached }: RuntimeType,
): StepType | undefined {
  const stale = route.invalidates?.filter((name) => cached.has(name));
  if (!stale?.length) return undefined;
  return (next) => async (context) => {
    try {
      return await next(context);
    } finally {
      await store.clear(stale);
    }
  };
}
