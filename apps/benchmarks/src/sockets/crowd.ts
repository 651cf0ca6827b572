export const contestants = ["bare", "bannock", "socket-io"] as const;

export type NameType = (typeof contestants)[number];

const TEXT = "The oven is hot, and the first bannock is on the griddle.";
const DEADLINE_MS = 30_000;

/** Bare WebSockets in one room. For Socket.IO they speak its protocol, so that every server has the same client. */
export class Crowd implements Disposable {
  readonly #sockets: WebSocket[] = [];
  readonly #url: string;
  readonly #frame: string;
  readonly #isSocketIo: boolean;
  #awaited = { text: "", count: 0, done: (): void => {} };

  constructor(name: NameType, origin: string) {
    this.#isSocketIo = name === "socket-io";
    this.#url =
      origin.replace("http", "ws") + (this.#isSocketIo ? "/socket.io/?EIO=4&transport=websocket" : "/");
    const json = JSON.stringify({ text: TEXT });
    this.#frame = this.#isSocketIo ? `42["message",${json}]` : json;
  }

  async join(count: number): Promise<void> {
    // In groups, to stay within the listen backlog.
    for (let left = count; left > 0; left -= 100) {
      const size = Math.min(left, 100);
      for (let index = 0; index < size; index++) this.#connect();
      await this.#received("welcome", size);
    }
  }

  /** Publishes `count` messages at once from different members, and gives the deliveries once all have arrived. */
  async publish(count: number): Promise<number> {
    for (let index = 0; index < count; index++) {
      const sender = this.#sockets.shift() as WebSocket;
      this.#sockets.push(sender);
      sender.send(this.#frame);
    }
    await this.#received(TEXT, count * this.#sockets.length);
    return count * this.#sockets.length;
  }

  [Symbol.dispose](): void {
    for (const socket of this.#sockets) socket.close();
  }

  #connect(): void {
    const socket = new WebSocket(this.#url);
    socket.onmessage = ({ data }: { data: string }) => {
      if (data.includes(this.#awaited.text)) {
        if (--this.#awaited.count === 0) this.#awaited.done();
      } else if (this.#isSocketIo && data.startsWith("0")) socket.send("40");
      else if (this.#isSocketIo && data === "2") socket.send("3");
    };
    this.#sockets.push(socket);
  }

  #received(text: string, count: number): Promise<void> {
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    this.#awaited = { text, count, done: resolve };
    const timer = setTimeout(
      () => reject(new Error(`${this.#url}: ${this.#awaited.count} frames never came.`)),
      DEADLINE_MS,
    );
    return promise.finally(() => clearTimeout(timer));
  }
}
