import { type ApiError, type InputType, unwrap } from "@bannock/client";
import {
  type UseMutationOptions,
  type UseMutationResult,
  useMutation,
  useQueryClient,
} from "@tanstack/react-query";
import { useFetcher } from "../api-provider.js";
import { shouldRetry } from "./retry.js";
import { type HookRouteType, invalidate } from "./route.js";

type NothingType = ReturnType<() => void>;

/** Lets `mutate()` be called with no argument. */
export type OptionalType<Input> = Input | NothingType;

export type MutationHookOptionsType<
  Data,
  Input,
  Failure extends ApiError = ApiError,
  Context = unknown,
> = Omit<UseMutationOptions<Data, Failure, Input, Context>, "mutationFn">;

export type MutationResultType<
  Data,
  Input,
  Failure extends ApiError = ApiError,
  Context = unknown,
> = UseMutationResult<Data, Failure, Input, Context>;

/** For generated code. */
export function useRouteMutation<Data, Input, Failure extends ApiError, Context>(
  route: HookRouteType,
  options?: MutationHookOptionsType<Data, Input, Failure, Context>,
): MutationResultType<Data, Input, Failure, Context> {
  const fetcher = useFetcher(route.baseURL);
  const queryClient = useQueryClient();
  const mutationKey = route.name.split(".");
  const { retry = 0 } = queryClient.defaultMutationOptions({ mutationKey } as UseMutationOptions);
  return useMutation({
    mutationKey,
    retry: (failures, error) => shouldRetry(retry, failures, error),
    ...options,
    // Here and not in `onSuccess`, which the caller's own would replace.
    async mutationFn(input) {
      const data = await unwrap(fetcher.request<Data>(route, input as InputType));
      await invalidate(queryClient, route);
      return data;
    },
  });
}
