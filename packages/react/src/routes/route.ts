import type { EndpointType, InputType } from "@bannock/client";
import type { QueryClient, QueryKey } from "@tanstack/react-query";

/** What generated hooks know of a route. */
export type HookRouteType = EndpointType & {
  name: string;
  invalidates?: readonly string[];
  paginate?: { query: string; next: string } | { query: string; items: string; total?: string };
  /** Serves where there is no provider. */
  baseURL?: string;
};

export type SocketRouteType = Omit<HookRouteType, "method">;

/** The name's segments, then the input. A skipped query must not show the data of one that has no input. */
export function keyOf(name: string, input: InputType | symbol = {}): QueryKey {
  return [...name.split("."), ...(typeof input === "symbol" ? [{}, "skipped"] : [input])];
}

/** Starts to refresh the queries of the routes that `route` names, and does not wait for their answers. */
export async function invalidate(
  queryClient: QueryClient,
  { invalidates = [] }: SocketRouteType,
): Promise<void> {
  for (const name of invalidates) {
    // `{}` matches any input, and no further segment of a longer name.
    const queryKey = keyOf(name);
    // Invalidation alone would let a first load that is under way finish, with data from before the change.
    await queryClient.cancelQueries({ queryKey, type: "active" });
    void queryClient.invalidateQueries({ queryKey });
  }
}
