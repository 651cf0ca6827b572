import { LiveClient } from "bannock/client";

/** How many users may read a record. */
export const READERS = 10;
const JOINING_AT_ONCE = 200;

/** How the server's rules name a user's organisation: by its value, or by a range. */
export type RuleKindType = "value" | "range";

/** Users who each watch the list on a connection of their own. The first `READERS` may read issue 0. */
export class Watchers implements Disposable {
  /** Signals to users who may not read issue 0, after their confirmation. */
  strays = 0;
  readonly #origin: string;
  readonly #kind: RuleKindType;
  readonly #clients: LiveClient[] = [];
  #onStale: ((user: number) => void) | undefined;

  constructor(origin: string, kind: RuleKindType) {
    this.#origin = origin;
    this.#kind = kind;
  }

  async growTo(count: number): Promise<void> {
    while (this.#clients.length < count) {
      const batch = Math.min(JOINING_AT_ONCE, count - this.#clients.length);
      await Promise.all(Array.from({ length: batch }, () => this.#join()));
    }
  }

  /** Changes the title of issue 0, which has readers here, or of issue 1, which has none. */
  async write(issue: 0 | 1, title: string): Promise<void> {
    const author = issue * 100_000 * READERS;
    await this.#call(author, `/issues/${issue}`, { method: "PATCH", body: JSON.stringify({ title }) });
  }

  async readTitle(user: number): Promise<string | undefined> {
    return ((await this.#call(user, "/issues")) as { title: string }[])[0]?.title;
  }

  /** Writes, and gives each reader's milliseconds from the write's start until they hold the new title. */
  async writeAndFollow(title: string): Promise<number[]> {
    const { promise, resolve, reject } = Promise.withResolvers<void>();
    const times: number[] = [];
    const started = performance.now();
    const refetch = async (user: number): Promise<void> => {
      if ((await this.readTitle(user)) !== title) throw new Error("A refetch did not see the write.");
      if (times.push(performance.now() - started) === READERS) resolve();
    };
    this.#onStale = (user) => void refetch(user).catch(reject);
    await Promise.all([this.write(0, title), promise]);
    this.#onStale = undefined;
    return times;
  }

  [Symbol.dispose](): void {
    for (const client of this.#clients) client.close();
  }

  async #call(user: number, path: string, init?: RequestInit): Promise<unknown> {
    const headers = { authorization: `Bearer ${this.#kind}-${user}`, "content-type": "application/json" };
    const response = await fetch(this.#origin + path, { ...init, headers });
    if (!response.ok) throw new Error(`${path} answered ${response.status}.`);
    return response.json();
  }

  #join(): Promise<void> {
    const user = this.#clients.length;
    const client = new LiveClient(this.#origin, { token: `${this.#kind}-${user}` });
    this.#clients.push(client);
    let isConfirmed = false;
    return new Promise((resolve, reject) => {
      const onStale = (): void => {
        if (!isConfirmed) resolve();
        else if (user < READERS) this.#onStale?.(user);
        else this.strays++;
        isConfirmed = true;
      };
      client.watch("api.issues.list", {}, onStale, reject);
    });
  }
}
