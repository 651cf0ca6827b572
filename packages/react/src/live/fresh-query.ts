// Keeps one query fresh while any hook shows it. A signal makes it "stale". Only a whole fetch that starts after the
// signal makes it fresh again: one that was under way may hold old data, and a fetch of a next page leaves the
// earlier pages as they were. So it waits for those, and does not cancel them, which in a burst would starve it.

import type { Fetcher, InputType } from "@bannock/client";
import { type RouteWatchType, watchRoute } from "@bannock/client/internal";
import { hashKey, type QueryClient, type QueryKey } from "@tanstack/react-query";
import type { HookRouteType } from "../routes/route.js";

export type FreshQuerySettingsType = {
  queryClient: QueryClient;
  queryKey: QueryKey;
  fetcher: Fetcher;
  route: HookRouteType;
  input: InputType;
};

class FreshQuery {
  /** The hooks that share it. */
  users = 0;
  readonly watch: RouteWatchType;
  readonly #queryClient: QueryClient;
  readonly #filter: { queryKey: QueryKey; exact: true };
  readonly #unsubscribe: () => void;
  #state: "fresh" | "stale" | "refetching" | "stopped" = "fresh";

  constructor({ queryClient, queryKey, fetcher, route, input }: FreshQuerySettingsType) {
    this.#queryClient = queryClient;
    this.#filter = { queryKey, exact: true };
    this.watch = watchRoute(
      fetcher,
      route,
      input,
      () => this.#markStale(),
      () => this.#onRefusal(),
    );
    this.#unsubscribe = queryClient.getQueryCache().subscribe((event) => {
      if (this.#state === "fresh" || event.type !== "updated" || event.query !== this.#findQuery()) return;
      const { action } = event;
      const wasInterrupted = action.type === "fetch" && action.meta?.fetchMore !== undefined;
      if (this.#state === "refetching" && (wasInterrupted || action.type === "setState")) {
        this.#state = "stale";
      }
      if (this.#state === "refetching" && event.query.state.fetchStatus === "idle") this.#state = "fresh";
      // Later, since the query has yet to finish what it is reporting.
      if (this.#state === "stale") setTimeout(() => this.#refetchIfIdle());
    });
  }

  stop(): void {
    this.#state = "stopped";
    this.#unsubscribe();
    this.watch.stop();
  }

  #findQuery(): ReturnType<ReturnType<QueryClient["getQueryCache"]>["find"]> {
    return this.#queryClient.getQueryCache().find(this.#filter);
  }

  /** A GET that passed just before the watch was refused has shown what the user may no longer see. */
  #onRefusal(): void {
    const isKnown = this.#state !== "fresh" || this.#findQuery()?.state.status === "error";
    if (!isKnown) this.#markStale();
  }

  #markStale(): void {
    this.#state = "stale";
    this.#refetchIfIdle();
  }

  #refetchIfIdle(): void {
    if (this.#state !== "stale" || this.#findQuery()?.state.fetchStatus !== "idle") return;
    void this.#queryClient.invalidateQueries(this.#filter);
    this.#state = "refetching";
  }
}

/** By query client, then fetcher, then query. */
const shared = new WeakMap<QueryClient, WeakMap<Fetcher, Map<string, FreshQuery>>>();

function listQueries({ queryClient, fetcher }: FreshQuerySettingsType): Map<string, FreshQuery> {
  const byFetcher = shared.get(queryClient) ?? new WeakMap();
  shared.set(queryClient, byFetcher);
  const queries = byFetcher.get(fetcher) ?? new Map();
  byFetcher.set(fetcher, queries);
  return queries;
}

/** Gives a function to call when this hook no longer shows the query. */
export function keepFresh(settings: FreshQuerySettingsType): () => void {
  const queries = listQueries(settings);
  const key = hashKey(settings.queryKey);
  const query = queries.get(key) ?? new FreshQuery(settings);
  queries.set(key, query);
  query.users++;
  return () => {
    query.users--;
    if (query.users > 0) return;
    queries.delete(key);
    query.stop();
  };
}

export function noteAnswer(settings: FreshQuerySettingsType, headers: Headers): void {
  listQueries(settings).get(hashKey(settings.queryKey))?.watch.noteAnswer(headers);
}
