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

export type StreamResultType<Data, Code extends string = string> = {
  /** `idle` is for `skipToken`; `closed` is a stream that ended or failed. */
  status: "idle" | "connecting" | "open" | "closed";
  /** Of the last event. */
  data?: Data;
  error?: ApiError<Code>;
};

/** For generated code. */
export function useRouteStream<Data, Code extends string>(
  route: HookRouteType,
  input?: InputType | SkipToken,
  options?: StreamHookOptionsType<Data>,
): StreamResultType<Data, Code> {
  const fetcher = useFetcher(route.baseURL);
  const key = input === skipToken ? undefined : hashKey([input]);
  const latest = useLatest({ input, options });
  const [state, setState] = useState<{ key: string; result: StreamResultType<Data, Code> }>();

  useEffect(() => {
    if (key === undefined) return;
    const unmounted = new AbortController();
    const { signal } = unmounted;
    const update = (change: StreamResultType<Data, Code>): void => {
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
