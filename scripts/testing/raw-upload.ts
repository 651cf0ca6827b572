import { connect } from "node:net";

export interface IRawUpload extends Disposable {
  /** Resolves once the bytes have left, to false if the server has cut the connection. */
  send(bytes: Uint8Array | string): Promise<boolean>;
  /** The answer's status; 0 if the connection ends with none. */
  readonly status: Promise<number>;
}

/** Starts a POST on a connection of its own, whose body the test sends at its own pace. */
export function openUpload(url: URL, headers: Record<string, string | number>): IRawUpload {
  const socket = connect({ port: Number(url.port), host: "127.0.0.1", allowHalfOpen: true });
  const status = Promise.withResolvers<number>();
  socket.on("data", (bytes) => status.resolve(Number(String(bytes).split(" ")[1])));
  for (const event of ["error", "end", "close"]) socket.on(event, () => status.resolve(0));
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}`);
  socket.write([`POST ${url.pathname} HTTP/1.1`, "Host: localhost", ...lines, "", ""].join("\r\n"));
  return {
    send: (bytes) => new Promise((resolve) => socket.write(bytes, (error) => resolve(!error))),
    status: status.promise,
    [Symbol.dispose]: () => void socket.destroy(),
  };
}
