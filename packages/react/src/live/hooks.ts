import { type ApiError, Fetcher, type InputType } from "@bannock/client";
import {
  hashKey,
  type QueryKey,
  type SkipToken,
  skipToken,
  useInfiniteQuery,
  useQuery,
  useQueryClient,
} from "@tanstack/react-query";
import { useEffect } from "react";
import { useFetcher } from "../api-provider.js";
import {
  type InfiniteQueryHookOptionsType,
  type InfiniteQueryResultType,
  routeInfiniteQueryOptions,
} from "../routes/infinite-query.js";
import { type QueryHookOptionsType, type QueryResultType, routeQueryOptions } from "../routes/query.js";
import type { HookRouteType } from "../routes/route.js";
import { useLatest } from "../routes/use-latest.js";
import { type FreshQuerySettingsType, keepFresh, noteAnswer } from "./fresh-query.js";

export type LiveOptionType = {
  /** `false` makes this an ordinary query, which does not follow other users' changes. */
  live?: boolean;
};

/** Makes the same requests as `fetcher`, and shows each answer's headers to `onAnswer`. */
function observe(fetcher: Fetcher, onAnswer: (headers: Headers) => void): Fetcher {
  const observed = new Fetcher(fetcher.config);
  observed.request = async (...values) => {
    const answer = await fetcher.request(...values);
    onAnswer(answer.headers);
    return answer as never;
  };
  return observed;
}

/** Gives the query's options, as `makeOptions` builds them, and what `useWatch` needs. */
function useLiveOptions<Options extends { queryKey: QueryKey }>(
  makeOptions: (route: HookRouteType, client: Fetcher, input?: InputType | SkipToken) => Options,
  route: HookRouteType,
  input: InputType | SkipToken = {},
): [Options, FreshQuerySettingsType] {
  const fetcher = useFetcher(route.baseURL);
  const queryClient = useQueryClient();
  const options = makeOptions(
    route,
    observe(fetcher, (headers) => noteAnswer(settings, headers)),
    input,
  );
  const settings = {
    queryClient,
    queryKey: options.queryKey,
    fetcher,
    route,
    input: input === skipToken ? {} : input,
  };
  return [options, settings];
}

function useWatch(settings: FreshQuerySettingsType, isOn: boolean): void {
  const { queryClient, fetcher } = settings;
  const key = isOn ? hashKey(settings.queryKey) : undefined;
  const latest = useLatest(settings);
  useEffect(() => {
    if (key === undefined) return undefined;
    try {
      return keepFresh({ ...latest.current, queryClient, fetcher });
    } catch {
      // There is no URL for a socket, as with a custom `fetch` outside a browser. The query works without one.
      return undefined;
    }
  }, [queryClient, fetcher, key, latest]);
}

/** For generated code. */
export function useLiveRouteQuery<Response, Data, Failure extends ApiError>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  { live = true, ...options }: QueryHookOptionsType<Response, Data, Failure> & LiveOptionType = {},
): QueryResultType<Data, Failure> {
  const [own, settings] = useLiveOptions(routeQueryOptions<Response, Failure>, route, input);
  useWatch(settings, live && input !== skipToken && options.enabled !== false);
  return useQuery<Response, Failure, Data>({ ...own, ...options });
}

/** For generated code. */
export function useLiveRouteInfiniteQuery<Response, Data, Failure extends ApiError>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  { live = true, ...options }: InfiniteQueryHookOptionsType<Response, Data, Failure> & LiveOptionType = {},
): InfiniteQueryResultType<Data, Failure> {
  const [own, settings] = useLiveOptions(routeInfiniteQueryOptions<Response, Failure>, route, input);
  useWatch(settings, live && input !== skipToken && options.enabled !== false);
  return useInfiniteQuery<Response, Failure, Data>({ ...own, ...options });
}
