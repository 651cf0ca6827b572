import type { SubjectClassType } from "@bannock/permission";
import type { RouteConfigType } from "@bannock/routing";
import type { ChangeSignalType, SignalType } from "@bannock/socket/internal";
import { after } from "../../core/step.js";
import { listReaders, type NeedsCacheType } from "../../core/subjects.js";
import { RecordState } from "./record-state.js";
import type { LiveAppType } from "./session.js";

/** Acts on the signals of all nodes, this one's too. A refresh reaches a user's sessions through the hub. */
export class SignalHandler {
  readonly #app: LiveAppType;
  readonly #allRoutes: readonly RouteConfigType[];
  readonly #cache: NeedsCacheType["cache"];
  readonly #classes: SubjectClassType[];

  constructor(app: LiveAppType, allRoutes: readonly RouteConfigType[], cache: NeedsCacheType["cache"]) {
    this.#app = app;
    this.#allRoutes = allRoutes;
    this.#cache = cache;
    const subjects = allRoutes.map((route) => route.resource?.subject);
    this.#classes = subjects.filter((subject) => typeof subject === "function");
  }

  handle(signal: SignalType): void {
    if (signal.type === "change") {
      const uncleared = signal.isCleared ? [] : listReaders(this.#allRoutes, signal.subjects);
      this.#clearThen(uncleared, () => this.#announceChange(signal));
    } else if (signal.type === "stale") {
      const uncleared = listReaders(this.#allRoutes, signal.subjects);
      this.#clearThen(uncleared, () => this.#announceStale([...signal.routes, ...uncleared]));
    } else if (signal.type === "lost") {
      // A change of rights may be among what was lost, and so may the clearing of a cache.
      this.#clearThen([...this.#app.routes.keys()], () => {
        for (const session of this.#app.sessions) void session.refresh();
      });
    }
  }

  /** A refetch must not be answered from a cache that is about to be cleared. */
  #clearThen(routes: readonly string[], announce: () => void): void {
    const done = after(routes.length > 0 ? this.#cache?.clear(routes) : undefined, announce);
    done?.catch((err) => this.#app.logger.error({ err }, "A signal could not be handled"));
  }

  #announceChange({ subjects, before, after: written, tookMs }: ChangeSignalType): void {
    const routes = [...this.#app.routes.values()].filter(
      ({ subject }) => subject && subjects.includes(subject),
    );
    if (!routes.some(({ watchers }) => watchers.all.size > 0)) return;
    const change = {
      before: before === undefined ? undefined : new RecordState(before, this.#classes),
      after: written === undefined ? undefined : new RecordState(written, this.#classes),
      tookMs,
    };
    for (const { watchers } of routes) watchers.announceChange(change);
  }

  #announceStale(routes: readonly string[]): void {
    for (const name of routes) this.#app.routes.get(name)?.watchers.announceStale();
  }
}
