import type { ProblemType } from "@bannock/exception";
import { errorFrame } from "../frames.js";
import type { Hub } from "../hub.js";
import { Connection } from "./connection.js";

/** A socket is a connection, or was opened only to be told of this refusal. */
type SocketDataType = Connection | ProblemType;

function findConnection({ data }: Bun.ServerWebSocket<unknown>): Connection | undefined {
  return data instanceof Connection ? data : undefined;
}

/** The `websocket` option of `Bun.serve`. Bun takes one frame limit, so it gets the largest of the routes'. */
export function websocketHandler(hub: Hub, frameLimits: readonly number[]): Bun.WebSocketHandler<unknown> {
  const { socketBuffer, heartbeat } = hub.limits;
  return {
    maxPayloadLength: Math.max(1, ...frameLimits),
    backpressureLimit: socketBuffer,
    // Otherwise Bun skips frames for a slow reader, and keeps it connected.
    closeOnBackpressureLimit: true,
    // Only a backstop: Bun counts our own sends as signs of life, so the hub pings for itself.
    idleTimeout: Math.max(120, Math.ceil(heartbeat * 4)),
    sendPings: false,
    open(socket) {
      const data = socket.data as SocketDataType;
      if (data instanceof Connection) return hub.adopt(data, socket);
      socket.send(errorFrame(undefined, data));
      socket.close(4000 + data.status, String(data.code));
    },
    message: (socket, frame) => findConnection(socket)?.received(frame),
    drain: (socket) => findConnection(socket)?.drained(),
    close: (socket) => findConnection(socket)?.closed(),
    pong(socket) {
      const connection = findConnection(socket);
      if (connection) connection.isAlive = true;
    },
  };
}
