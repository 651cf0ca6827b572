import { type ApiError, type ResponseDataType, unwrap } from "@bannock/client";
import { isServer, type QueryFunctionContext, type QueryOptions } from "@tanstack/react-query";

type ContextType = Pick<QueryFunctionContext, "client" | "queryKey">;

/** Never after a 4xx; otherwise as TanStack Query's `retry` setting says. */
export function shouldRetry(
  setting: NonNullable<QueryOptions["retry"]>,
  failures: number,
  error: Error,
): boolean {
  const { status = 0 } = error as Partial<ApiError>;
  if (status >= 400 && status < 500) return false;
  return typeof setting === "function"
    ? setting(failures, error)
    : setting === true || failures < Number(setting);
}

/** A query's `queryFn` and `retry`. A query's own `retry` hides its client's default, so that is looked up. */
export function fetchingOptions<Data, Context extends ContextType>(
  call: (context: Context) => Promise<ResponseDataType<Data>>,
): { queryFn(context: Context): Promise<Data>; retry(failures: number, error: Error): boolean } {
  let last: ContextType | undefined;
  return {
    queryFn(context) {
      last = context;
      return unwrap(call(context));
    },
    retry(failures, error) {
      const { retry = isServer ? 0 : 3 } =
        last?.client.defaultQueryOptions({ queryKey: last.queryKey }) ?? {};
      return shouldRetry(retry, failures, error);
    },
  };
}
