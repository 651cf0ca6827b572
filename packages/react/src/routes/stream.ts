import {
  type ApiError,
  type EventStreamType,
  type InputType,
  type StreamEventType,
  streamCall,
} from "@bannock/client";
import { hashKey, type SkipToken, skipToken } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { useFetcher } from "../api-provider.js";
import type { HookRouteType } from "./route.js";
import { useLatest } from "./use-latest.js";

export type StreamHookOptionsType<Data> = { onEvent?: (data: Data, event: StreamEventType<Data>) => void };

export type StreamResultType<Data, Failure extends ApiError = ApiError> = {
  /** `idle` is for `skipToken`; `closed` is a stream that ended or failed. */
  status: "idle" | "connecting" | "open" | "closed";
  /** Of the last event. */
  data?: Data;
  error?: Failure;
};

/** For generated code. */
export function useRouteStream<Data, Failure extends ApiError>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  options?: StreamHookOptionsType<Data>,
): StreamResultType<Data, Failure> {
  const fetcher = useFetcher(route.baseURL);
  const key = input === skipToken ? undefined : hashKey([input]);
  const latest = useLatest({ input, options });
  const [state, setState] = useState<{ key: string; result: StreamResultType<Data, Failure> }>();

  useEffect(() => {
    if (key === undefined) return;
    const unmounted = new AbortController();
    const { signal } = unmounted;
    const update = (change: StreamResultType<Data, Failure>): void => {
      if (!signal.aborted) setState((before) => ({ key, result: { ...before?.result, ...change } }));
    };
    const follow = async (): Promise<void> => {
      const call = streamCall(
        fetcher.request<EventStreamType<Data>>(route, latest.current.input as InputType, { signal }),
      );
      if ((await call.catch(() => undefined))?.success) update({ status: "open" });
      for await (const event of call) {
        if (signal.aborted) return;
        update({ status: "open", data: event.data });
        latest.current.options?.onEvent?.(event.data, event);
      }
    };
    follow().then(
      () => update({ status: "closed" }),
      (error) => update({ status: "closed", error }),
    );
    return () => {
      unmounted.abort();
      setState(undefined);
    };
  }, [fetcher, route, key, latest]);

  if (key === undefined) return { status: "idle" };
  return state?.key === key ? state.result : { status: "connecting" };
}
