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
export type QueryOptionsType<Response, Failure extends ApiError = ApiError> = {
  queryKey: DataTag<QueryKey, Response, Failure>;
  queryFn: QueryFunction<Response>;
  retry: (failures: number, error: Failure) => boolean;
};

export type QueryHookOptionsType<Response, Data = Response, Failure extends ApiError = ApiError> = Omit<
  UseQueryOptions<Response, Failure, Data>,
  "queryKey" | "queryFn"
>;

export type QueryResultType<Data, Failure extends ApiError = ApiError> = UseQueryResult<Data, Failure>;

/** For generated code. */
export function routeQueryOptions<Response, Failure extends ApiError>(
  route: HookRouteType,
  client: ClientType,
  input?: InputType | SkipToken,
): QueryOptionsType<Response, Failure> {
  const { queryFn, retry } = fetchingOptions(({ signal }: QueryFunctionContext) =>
    Fetcher.from(client).request<Response>(route, input as InputType, { signal }),
  );
  // The type leaves the token out, or `useSuspenseQuery` would refuse every route's options.
  return {
    queryKey: keyOf(route.name, input),
    queryFn: input === skipToken ? skipToken : queryFn,
    retry,
  } as QueryOptionsType<Response, Failure>;
}

/** For generated code. */
export function useRouteQuery<Response, Data, Failure extends ApiError>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  options?: QueryHookOptionsType<Response, Data, Failure>,
): QueryResultType<Data, Failure> {
  const own = routeQueryOptions<Response, Failure>(route, useFetcher(route.baseURL), input);
  return useQuery<Response, Failure, Data>({ ...own, ...options });
}
