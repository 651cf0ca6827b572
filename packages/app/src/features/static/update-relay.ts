import type { ServerWebSocket, WebSocketHandler } from "bun";

/** An idle socket is closed after two minutes, and the page would then reload. */
const PING_MS = 30_000;
/** The app's own limit may be a few bytes. Its sockets still hold each frame to their route's. */
const LONGEST_FRAME = 64 * 1024;

/** Joins a browser's socket to Bun's development server. The browser says nothing until it has been greeted. */
export class UpdateRelay {
  #browser: ServerWebSocket<unknown> | undefined;
  #bundler: WebSocket | undefined;
  #pings: Timer | undefined;

  constructor(
    private readonly url: URL,
    private readonly allOpen: Set<UpdateRelay>,
  ) {}

  open(browser: ServerWebSocket<unknown>): void {
    this.allOpen.add(this);
    this.#browser = browser;
    this.#pings = setInterval(() => browser.ping(), PING_MS);
    this.#bundler = new WebSocket(this.url.href.replace(/^http/, "ws"));
    this.#bundler.onmessage = ({ data }) => browser.send(data);
    this.#bundler.onclose = () => this.close();
  }

  pass(message: string | Buffer<ArrayBuffer>): void {
    if (this.#bundler?.readyState === WebSocket.OPEN) this.#bundler.send(message);
  }

  close(): void {
    if (!this.allOpen.delete(this)) return;
    clearInterval(this.#pings);
    this.#bundler?.close();
    this.#browser?.close();
  }
}

/** A server has one handler for all its sockets. This one takes the relays, and leaves the rest to the app's. */
export function addRelays(app: WebSocketHandler<unknown> | undefined): WebSocketHandler<unknown> {
  return {
    ...app,
    maxPayloadLength: Math.max(app?.maxPayloadLength ?? 0, LONGEST_FRAME),
    open: (socket) => (socket.data instanceof UpdateRelay ? socket.data.open(socket) : app?.open?.(socket)),
    message: (socket, message) =>
      socket.data instanceof UpdateRelay ? socket.data.pass(message) : app?.message?.(socket, message),
    close: (socket, code, reason) =>
      socket.data instanceof UpdateRelay ? socket.data.close() : app?.close?.(socket, code, reason),
    drain: (socket) => (socket.data instanceof UpdateRelay ? undefined : app?.drain?.(socket)),
    ping: (socket, data) => (socket.data instanceof UpdateRelay ? undefined : app?.ping?.(socket, data)),
    pong: (socket, data) => (socket.data instanceof UpdateRelay ? undefined : app?.pong?.(socket, data)),
  };
}
