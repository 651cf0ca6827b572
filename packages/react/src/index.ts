export { ApiError } from "@bannock/client";
export { ApiProvider, type ApiProviderPropsType, useFetcher } from "./api-provider.js";
export { type LiveOptionType, useLiveRouteInfiniteQuery, useLiveRouteQuery } from "./live/hooks.js";
export {
  Can,
  type CanPropsType,
  PermissionProvider,
  type PermissionProviderPropsType,
  usePermission,
} from "./permission.js";
export {
  type InfiniteQueryHookOptionsType,
  type InfiniteQueryOptionsType,
  type InfiniteQueryResultType,
  type PagesType,
  routeInfiniteQueryOptions,
  useRouteInfiniteQuery,
} from "./routes/infinite-query.js";
export {
  type MutationHookOptionsType,
  type MutationResultType,
  type OptionalType,
  useRouteMutation,
} from "./routes/mutation.js";
export {
  type QueryHookOptionsType,
  type QueryOptionsType,
  type QueryResultType,
  routeQueryOptions,
  useRouteQuery,
} from "./routes/query.js";
export type { HookRouteType, SocketRouteType } from "./routes/route.js";
export { type SocketHookOptionsType, type SocketResultType, useRouteSocket } from "./routes/socket.js";
export { type StreamHookOptionsType, type StreamResultType, useRouteStream } from "./routes/stream.js";
export {
  TranslationProvider,
  type TranslationProviderPropsType,
  type TranslationType,
  useTranslation,
} from "./translation.js";
