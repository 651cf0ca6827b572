import type { ServerWebSocket, WebSocketHandler } from "bun";

/** Joins a browser's socket to Bun's development server. The browser says nothing until it has been greeted. */
export class UpdateRelay {
  #browser: ServerWebSocket<unknown> | undefined;
  #bundler: WebSocket | undefined;

  constructor(
    private readonly url: URL,
    private readonly allOpen: Set<UpdateRelay>,
  ) {}

  open(browser: ServerWebSocket<unknown>): void {
    this.allOpen.add(this);
    this.#browser = browser;
    this.#bundler = new WebSocket(this.url.href.replace(/^http/, "ws"));
    this.#bundler.onmessage = ({ data }) => browser.send(data);
    this.#bundler.onclose = () => this.close();
  }

  pass(message: string | Buffer): void {
    if (this.#bundler?.readyState === WebSocket.OPEN) this.#bundler.send(message);
  }

  close(): void {
    if (!this.allOpen.delete(this)) return;
    this.#bundler?.close();
    this.#browser?.close();
  }
}

/** A server has one handler for all its sockets. This one takes the relays, and leaves the rest to the app's. */
export function addRelays(app: WebSocketHandler<unknown> | undefined): WebSocketHandler<unknown> {
  return {
    ...app,
    open: (socket) => (socket.data instanceof UpdateRelay ? socket.data.open(socket) : app?.open?.(socket)),
    message: (socket, message) =>
      socket.data instanceof UpdateRelay ? socket.data.pass(message) : app?.message(socket, message),
    close: (socket, code, reason) =>
      socket.data instanceof UpdateRelay ? socket.data.close() : app?.close?.(socket, code, reason),
    drain: (socket) => (socket.data instanceof UpdateRelay ? undefined : app?.drain?.(socket)),
    ping: (socket, data) => (socket.data instanceof UpdateRelay ? undefined : app?.ping?.(socket, data)),
    pong: (socket, data) => (socket.data instanceof UpdateRelay ? undefined : app?.pong?.(socket, data)),
  };
}
