import { type ClientType, Fetcher } from "@bannock/client";
import { QueryClient, QueryClientContext, QueryClientProvider } from "@tanstack/react-query";
import {
  createContext,
  createElement,
  type ReactElement,
  type ReactNode,
  useContext,
  useMemo,
  useState,
} from "react";
import { missingProvider } from "./missing-provider.js";

const FetcherContext = /* @__PURE__ */ createContext<Fetcher | undefined>(undefined);

export type ApiProviderPropsType = {
  /** Defaults to the page's own origin. Make it once, outside the component: sockets reconnect when it changes. */
  client?: ClientType;
  /** Defaults to that of a `QueryClientProvider` above, or else to a new one. */
  queryClient?: QueryClient;
  children?: ReactNode;
};

/**
 * Gives the generated hooks their client and their query cache.
 *
 * @example
 * <ApiProvider client={new Fetcher("https://api.example.com")}><App /></ApiProvider>
 */
export function ApiProvider({ client, queryClient, children }: ApiProviderPropsType): ReactElement {
  const fetcher = useMemo(() => Fetcher.from(client), [client]);
  const inherited = useContext(QueryClientContext);
  const [own] = useState(() => new QueryClient());
  return createElement(
    QueryClientProvider,
    { client: queryClient ?? inherited ?? own },
    createElement(FetcherContext.Provider, { value: fetcher }, children),
  );
}

/**
 * The provider's fetcher. With no provider, one for `fallbackURL`.
 *
 * @example
 * const { data } = useSuspenseQuery(apiUsersShowOptions(useFetcher(), { params: { id } }));
 */
export function useFetcher(fallbackURL?: string): Fetcher {
  const provided = useContext(FetcherContext);
  const fallback = useMemo(
    () => (fallbackURL === undefined ? undefined : new Fetcher(fallbackURL)),
    [fallbackURL],
  );
  const fetcher = provided ?? fallback;
  if (!fetcher) throw missingProvider("A generated hook", "ApiProvider");
  return fetcher;
}
