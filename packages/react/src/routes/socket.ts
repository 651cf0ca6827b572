import {
  openSocket,
  type QueriesType,
  type Socket,
  type SocketCallOptionsType,
  SocketException,
  type SocketMemberType,
  type SocketStatusType,
} from "@bannock/client";
import { hashKey, QueryClientContext, type SkipToken, skipToken } from "@tanstack/react-query";
import { useContext, useEffect, useMemo, useRef, useState } from "react";
import { useFetcher } from "../api-provider.js";
import { invalidate, type SocketRouteType } from "./route.js";
import { useLatest } from "./use-latest.js";

export type SocketHookOptionsType<
  Receive,
  Queries extends object = QueriesType,
> = SocketCallOptionsType<Queries> & {
  onEvent?: (data: Receive) => void;
  /** Events were missed and cannot be replayed: load the state afresh. */
  onResync?: () => void;
};

type StateType<Member> = {
  /** `idle` is for `skipToken`. */
  status: SocketStatusType | "idle";
  members: readonly Member[];
  /** The last error that belongs to no `request`, such as a refusal. A new connection clears it. */
  error?: SocketException | undefined;
};

export type SocketResultType<Send, Reply, Member = SocketMemberType> = StateType<Member> &
  Pick<Socket<Send, unknown, Reply>, "send" | "request">;

const NOBODY: readonly never[] = [];

function requireConnection<Connection>(connection: Connection | undefined): Connection {
  if (connection) return connection;
  throw new SocketException({
    status: 503,
    code: "E_SOCKET_CLOSED",
    detail: "The hook is skipped or not mounted",
  });
}

/** For generated code. */
export function useRouteSocket<Send, Receive, Reply, Member extends SocketMemberType>(
  route: SocketRouteType,
  params?: object | SkipToken,
  options: SocketHookOptionsType<Receive, object> = {},
): SocketResultType<Send, Reply, Member> {
  const fetcher = useFetcher(route.baseURL);
  const queryClient = useContext(QueryClientContext);
  // Another channel or another user needs another connection. Functions leave no trace in the key.
  const key = params === skipToken ? undefined : hashKey([params, options.queries, options.token]);
  const latest = useLatest({ params, options });
  const connection = useRef<Socket<Send, Receive, Reply>>(undefined);
  const [state, setState] = useState<StateType<Member> & { key: string }>();

  useEffect(() => {
    if (key === undefined) return;
    const fresh = (name: "token" | "lang") => () => {
      const value = latest.current.options[name];
      return (typeof value === "function" ? value() : value) as string | undefined;
    };
    const { params, options } = latest.current;
    const socket = openSocket<Send, Receive, Reply, Member>(fetcher, route, params as object, options, {
      token: options.token && fresh("token"),
      lang: options.lang && fresh("lang"),
    });
    let error: SocketException | undefined;
    const show = (): void => setState({ key, status: socket.status, members: socket.members, error });
    const showError = (next?: SocketException): void => {
      error = next;
      show();
    };
    const removers = [
      socket.onOpen(showError),
      socket.onError(showError),
      socket.onClose(show),
      socket.onPresence(show),
      socket.onMessage((data) => latest.current.options.onEvent?.(data)),
      socket.onResync(() => latest.current.options.onResync?.()),
    ];
    connection.current = socket;
    return () => {
      for (const remove of removers) remove();
      socket.close();
      connection.current = undefined;
      setState(undefined);
    };
  }, [fetcher, route, key, latest]);

  const actions = useMemo(
    (): Pick<SocketResultType<Send, Reply>, "send" | "request"> => ({
      send: (payload) => requireConnection(connection.current).send(payload),
      async request(payload, settings) {
        // A child's effect runs just before the one that connects.
        if (!connection.current) await Promise.resolve();
        const reply = await requireConnection(connection.current).request(payload, settings);
        if (queryClient) await invalidate(queryClient, route);
        return reply;
      },
    }),
    [queryClient, route],
  );

  if (!state || state.key !== key) {
    return { status: key === undefined ? "idle" : "connecting", members: NOBODY, ...actions };
  }
  return { status: state.status, members: state.members, error: state.error, ...actions };
}
