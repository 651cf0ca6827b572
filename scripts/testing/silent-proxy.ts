import { connect, createServer, type Socket } from "node:net";

export type SilentProxyType = Disposable & {
  /** The server's URL, by way of the proxy. */
  url: string;
  /** Passes nothing on, over the open connections or new ones, and closes none. */
  silence(): void;
  /** New connections work again. Those that went silent stay so, as after a failover. */
  recover(): void;
  /** Sends new connections to another server, and leaves the open ones where they are. */
  pointAt(url: string): void;
  /** How many connections went silent and have not been closed by their client. */
  countSilent(): number;
};

/**
 * A TCP proxy on loopback in front of the server at `url`, which can stop answering without hanging up.
 * With `hidesHangUps`, the server's side of a connection stays open after its client has gone.
 */
export async function startSilentProxy(
  url: string,
  { hidesHangUps = false }: { hidesHangUps?: boolean } = {},
): Promise<SilentProxyType> {
  let target = new URL(url);
  let isSilent = false;
  const open = new Set<Socket>();
  const silent = new Set<Socket>();
  const abandoned: Socket[] = [];

  const server = createServer((client) => {
    const upstream = connect(Number(target.port), target.hostname);
    open.add(client);
    if (isSilent) silent.add(client);
    client.on("data", (bytes) => {
      if (!silent.has(client)) upstream.write(bytes);
    });
    upstream.on("data", (bytes) => {
      if (!silent.has(client)) client.write(bytes);
    });
    client.on("close", () => {
      open.delete(client);
      silent.delete(client);
      if (hidesHangUps) abandoned.push(upstream);
      else upstream.destroy();
    });
    upstream.on("close", () => {
      if (!silent.has(client)) client.end();
    });
    for (const socket of [client, upstream]) socket.on("error", () => {});
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));

  const proxied = new URL(url);
  proxied.host = `127.0.0.1:${(server.address() as { port: number }).port}`;
  return {
    url: proxied.href,
    silence() {
      isSilent = true;
      for (const client of open) silent.add(client);
    },
    recover() {
      isSilent = false;
    },
    pointAt(other) {
      target = new URL(other);
    },
    countSilent: () => silent.size,
    [Symbol.dispose]() {
      server.close();
      for (const socket of [...open, ...abandoned]) socket.destroy();
    },
  };
}
