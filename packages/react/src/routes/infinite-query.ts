import { type ApiError, type ClientType, Fetcher, type InputType } from "@bannock/client";
import {
  type DataTag,
  type GetNextPageParamFunction,
  type InfiniteData,
  type QueryFunction,
  type QueryFunctionContext,
  type QueryKey,
  type SkipToken,
  skipToken,
  type UseInfiniteQueryOptions,
  type UseInfiniteQueryResult,
  useInfiniteQuery,
} from "@tanstack/react-query";
import { useFetcher } from "../api-provider.js";
import { nextPageOf } from "./next-page.js";
import { fetchingOptions } from "./retry.js";
import { type HookRouteType, keyOf } from "./route.js";

export type PagesType<Response> = InfiniteData<Response>;

/** For `useInfiniteQuery`, `useSuspenseInfiniteQuery` and `prefetchInfiniteQuery`. */
export type InfiniteQueryOptionsType<Response, Failure extends ApiError = ApiError> = {
  queryKey: DataTag<QueryKey, PagesType<Response>, Failure>;
  queryFn: QueryFunction<Response, QueryKey, unknown>;
  retry: (failures: number, error: Failure) => boolean;
  initialPageParam: unknown;
  getNextPageParam: GetNextPageParamFunction<unknown, Response>;
};

export type InfiniteQueryHookOptionsType<
  Response,
  Data = PagesType<Response>,
  Failure extends ApiError = ApiError,
> = Partial<Omit<UseInfiniteQueryOptions<Response, Failure, Data>, "queryKey" | "queryFn">>;

export type InfiniteQueryResultType<Data, Failure extends ApiError = ApiError> = UseInfiniteQueryResult<
  Data,
  Failure
>;

/** For generated code, and only for a route with `paginate`. */
export function routeInfiniteQueryOptions<Response, Failure extends ApiError>(
  route: HookRouteType,
  client: ClientType,
  input?: InputType | SkipToken,
): InfiniteQueryOptionsType<Response, Failure> {
  const paginate = route.paginate as NonNullable<HookRouteType["paginate"]>;
  const given = input === skipToken ? undefined : input;
  const { queryFn, retry } = fetchingOptions(
    ({ signal, pageParam }: QueryFunctionContext<QueryKey, unknown>) => {
      const queries = { ...given?.queries, ...(pageParam !== null && { [paginate.query]: pageParam }) };
      return Fetcher.from(client).request<Response>(route, { ...given, queries }, { signal });
    },
  );
  type OwnType = InfiniteQueryOptionsType<Response, Failure>;
  return {
    queryKey: [...keyOf(route.name, input), "infinite"] as QueryKey as OwnType["queryKey"],
    queryFn: (input === skipToken ? skipToken : queryFn) as OwnType["queryFn"],
    retry,
    // Null and not undefined, which would not survive server rendering.
    initialPageParam: (given?.queries as Record<string, unknown> | undefined)?.[paginate.query] ?? null,
    getNextPageParam: (page, _, used) => nextPageOf(paginate, page, used),
  };
}

/** For generated code. */
export function useRouteInfiniteQuery<Response, Data, Failure extends ApiError>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  options?: InfiniteQueryHookOptionsType<Response, Data, Failure>,
): InfiniteQueryResultType<Data, Failure> {
  const own = routeInfiniteQueryOptions<Response, Failure>(route, useFetcher(route.baseURL), input);
  return useInfiniteQuery<Response, Failure, Data>({ ...own, ...options });
}
