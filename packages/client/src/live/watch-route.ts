import { USER_TAG_HEADER } from "@bannock/common/live";
import type { Fetcher } from "../fetcher/fetcher.js";
import type { EndpointType } from "../fetcher/types.js";
import { readBearerToken } from "../generated/open-socket.js";
import { LiveConnection, type LiveInputType } from "./live-connection.js";

export type RouteWatchType = {
  /** Takes the headers of each answer of the GET. They show when the user has signed in or out. */
  noteAnswer(headers: Headers): void;
  stop(): void;
};

const connections = new WeakMap<Fetcher, LiveConnection>();

function connect(fetcher: Fetcher): LiveConnection {
  const { config } = fetcher;
  const connection =
    connections.get(fetcher) ??
    new LiveConnection(config.baseURL, {
      ...config.socket,
      token: config.socket?.token ?? (() => readBearerToken(config)),
    });
  connections.set(fetcher, connection);
  return connection;
}

/** For hooks: watches a route on the socket that all of this fetcher's watches share, as the fetcher's user. */
export function watchRoute(
  fetcher: Fetcher,
  route: EndpointType & { name: string },
  input: LiveInputType,
  onStale: () => void,
  onRefusal: () => void,
): RouteWatchType {
  const connection = connect(fetcher);
  let previousTag: string | null = null;
  return {
    stop: connection.watch(route, input, onStale, onRefusal),
    noteAnswer(headers) {
      const tag = headers.get(USER_TAG_HEADER);
      // A socket that is on its way causes another GET, which is judged then.
      if (connection.isConnecting) return;
      // Once for each change: a socket may be unable to sign in as the fetcher does, however often it tries.
      const isOtherUser = tag !== null && tag !== previousTag && tag !== connection.userTag;
      previousTag = tag ?? previousTag;
      if (isOtherUser) connection.reconnect();
      else connection.reconnectIfTokenChanged().catch(() => {});
    },
  };
}
