import { type ApiError, type ClientType, Fetcher, type InputType } from "@bannock/client";
import {
  type DataTag,
  type QueryFunction,
  type QueryFunctionContext,
  type QueryKey,
  type SkipToken,
  skipToken,
  type UseQueryOptions,
  type UseQueryResult,
  useQuery,
} from "@tanstack/react-query";
import { useFetcher } from "../api-provider.js";
import { fetchingOptions } from "./retry.js";
import { type HookRouteType, keyOf } from "./route.js";

/** For `useQuery`, `useSuspenseQuery`, `prefetchQuery` and the like. */
export type QueryOptionsType<Response, Code extends string = string> = {
  queryKey: DataTag<QueryKey, Response, ApiError<Code>>;
  queryFn: QueryFunction<Response>;
  retry: (failures: number, error: ApiError<Code>) => boolean;
};

export type QueryHookOptionsType<Response, Data = Response, Code extends string = string> = Omit<
  UseQueryOptions<Response, ApiError<Code>, Data>,
  "queryKey" | "queryFn"
>;

export type QueryResultType<Data, Code extends string = string> = UseQueryResult<Data, ApiError<Code>>;

/** For generated code. */
export function routeQueryOptions<Response, Code extends string>(
  route: HookRouteType,
  client: ClientType,
  input?: InputType | SkipToken,
): QueryOptionsType<Response, Code> {
  const { queryFn, retry } = fetchingOptions(({ signal }: QueryFunctionContext) =>
    Fetcher.from(client).request<Response>(route, input as InputType, { signal }),
  );
  // The type leaves the token out, or `useSuspenseQuery` would refuse every route's options.
  return {
    queryKey: keyOf(route.name, input),
    queryFn: input === skipToken ? skipToken : queryFn,
    retry,
  } as QueryOptionsType<Response, Code>;
}

/** For generated code. */
export function useRouteQuery<Response, Data, Code extends string>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  options?: QueryHookOptionsType<Response, Data, Code>,
): QueryResultType<Data, Code> {
  const own = routeQueryOptions<Response, Code>(route, useFetcher(route.baseURL), input);
  return useQuery<Response, ApiError<Code>, Data>({ ...own, ...options });
}
