// A write that concerns a live route passes two steps. The inner one, around the handler, describes what changed,
// where `load` still sees the request's own transaction. The outer one sends that once all middleware has finished,
// and so once the caches are cleared. If a transaction is open even then, the signals wait for its commit.

import { isPlainObject } from "@bannock/common/objects";
import { afterOpenTransactions } from "@bannock/database/internal";
import { Exception } from "@bannock/exception";
import { type Context, Reply } from "@bannock/http/internal";
import { subject } from "@bannock/permission";
import { kindOf } from "@bannock/permission/internal";
import type { RouteConfigType } from "@bannock/routing";
import {
  type AuthorizationType,
  isWrite,
  listStaleRoutes,
  readAuthorization,
} from "@bannock/routing/internal";
import { listSubjectNames } from "@bannock/socket/broadcasting";
import { type Hub, packSubject, type SignalType } from "@bannock/socket/internal";
import { readPath } from "../../core/read-path.js";
import type { OutcomeType, StepType } from "../../core/step.js";
import { listReaders, type NeedsCacheType } from "../../core/subjects.js";

export type WrittenRecordsType = {
  /** A tagged view of `context.record` with the request's changes applied. */
  applyChanges(route: RouteConfigType, context: Context): object;
};

type PlanType = {
  route: RouteConfigType;
  /** Set if a live route shows the records that this one writes. */
  authorization: AuthorizationType | undefined;
  /** The live routes in `invalidates` that its record does not cover. */
  named: string[];
  /** The routes whose caches it clears. */
  cleared: string[];
};

/** One request, between the outer step's start and its end. */
type PendingType = { startedAt: number; committed?: SignalType[] };

function hasSucceeded(outcome: OutcomeType): boolean {
  return outcome.status < 400 && !(outcome instanceof Reply && outcome.kind === "error");
}

/** `build` knows nothing of what the database adds, such as the id and defaults. The answer may. */
function completeFromAnswer(
  built: object,
  outcome: OutcomeType,
  { at, subject: type }: AuthorizationType,
): object {
  if (at === false || !isPlainObject(built) || !(outcome instanceof Reply)) return built;
  const shown = readPath(outcome.data, at);
  if (!isPlainObject(shown)) return built;
  const known = Object.entries(built).filter(([, value]) => value !== undefined);
  return subject(type, { ...shown, ...Object.fromEntries(known) });
}

/** A `load` may say that there is no record by throwing a 404. */
async function loadAgain({ load }: AuthorizationType, context: Context): Promise<object | undefined> {
  try {
    return (await load?.(context)) as object | undefined;
  } catch (error) {
    if (error instanceof Exception && error.status === 404) return undefined;
    throw error;
  }
}

export class Writes {
  readonly #plans = new Map<string, PlanType>();
  readonly #pending = new WeakMap<Context, PendingType>();
  readonly #signals: Hub["signals"];
  readonly #records: WrittenRecordsType | undefined;
  readonly #cache: NeedsCacheType["cache"];

  constructor(
    routes: readonly RouteConfigType[],
    signals: Hub["signals"],
    records: WrittenRecordsType | undefined,
    cache: NeedsCacheType["cache"],
  ) {
    this.#signals = signals;
    this.#records = records;
    this.#cache = cache;
    const liveRoutes = routes.filter((route) => route.live);
    const liveNames: string[] = liveRoutes.map((route) => route.name);
    for (const route of routes) {
      const authorization = isWrite(route) && !route.isSocket ? readAuthorization(route) : undefined;
      const covered = authorization ? listReaders(liveRoutes, listSubjectNames(authorization.subject)) : [];
      const invalidated: readonly string[] = route.invalidates ?? [];
      const named = liveNames.filter((name) => invalidated.includes(name) && !covered.includes(name));
      if (covered.length === 0 && named.length === 0) continue;
      this.#plans.set(route.name, {
        route,
        authorization: covered.length > 0 ? authorization : undefined,
        named,
        cleared: listStaleRoutes(route, routes),
      });
    }
  }

  aroundMiddleware({ name }: RouteConfigType): StepType | undefined {
    if (!this.#plans.has(name)) return undefined;
    return (next) => async (context) => {
      const pending: PendingType = { startedAt: performance.now() };
      this.#pending.set(context, pending);
      const outcome = await next(context);
      this.#pending.delete(context);
      if (pending.committed && hasSucceeded(outcome)) await this.#send(pending.committed, pending.startedAt);
      return outcome;
    };
  }

  aroundHandler({ name }: RouteConfigType): StepType | undefined {
    const plan = this.#plans.get(name);
    if (!plan) return undefined;
    return (next) => async (context) => {
      const startedAt = performance.now();
      const describeChange = this.#prepareChange(plan, context);
      const outcome = await next(context);
      if (!hasSucceeded(outcome)) return outcome;
      const signals: SignalType[] = [];
      if (describeChange) signals.push(await describeChange(outcome));
      if (plan.named.length > 0) signals.push({ type: "stale", routes: plan.named, subjects: [] });
      await afterOpenTransactions(async () => {
        const pending = this.#pending.get(context);
        if (pending) {
          pending.committed = signals;
          return;
        }
        // A socket's message has no outer step, and a request inside a caller's transaction has left it.
        await this.#cache?.clear(plan.cleared);
        await this.#send(signals, startedAt);
      });
      return outcome;
    };
  }

  async #send(signals: readonly SignalType[], startedAt: number): Promise<void> {
    const tookMs = Math.ceil(performance.now() - startedAt);
    const timed = signals.map((signal) => (signal.type === "change" ? { ...signal, tookMs } : signal));
    await Promise.all(timed.map((signal) => this.#signals.send(signal)));
  }

  /** Copies the record before the handler can change it. What it gives never fails: at worst, all are stale. */
  #prepareChange(
    { route, authorization }: PlanType,
    context: Context,
  ): ((outcome: OutcomeType) => Promise<SignalType>) | undefined {
    if (!authorization) return undefined;
    const record = context.record as object | undefined;
    const subjects = listSubjectNames(record ? kindOf(record) : authorization.subject);
    const everyone: SignalType = { type: "stale", routes: [], subjects };
    // A write that authorizes a list has no one record.
    if (!record) return async () => everyone;
    const giveUp = (err: unknown): SignalType => {
      context.logger.error(
        { err, route: route.name },
        "A write could not be described, so all watchers refetch",
      );
      return everyone;
    };
    let before: string | undefined;
    try {
      if (!authorization.build) before = packSubject(record);
    } catch (error) {
      return async () => giveUp(error);
    }
    return async (outcome) => {
      try {
        const written = await this.#findWritten(route, authorization, context, outcome);
        return { type: "change", subjects, before, after: written && packSubject(written), isCleared: true };
      } catch (error) {
        return giveUp(error);
      }
    };
  }

  /** The record as it is now, or undefined if it is gone. */
  async #findWritten(
    route: RouteConfigType,
    authorization: AuthorizationType,
    context: Context,
    outcome: OutcomeType,
  ): Promise<object | undefined> {
    if (authorization.build) return completeFromAnswer(context.record as object, outcome, authorization);
    const { subject: type } = authorization;
    const found = await loadAgain(authorization, context);
    if (found) return typeof type === "function" && found instanceof type ? found : subject(type, found);
    // The write may have changed what `load` looks for, such as a slug.
    return route.method === "DELETE" ? undefined : this.#records?.applyChanges(route, context);
  }
}
