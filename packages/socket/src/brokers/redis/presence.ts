// This node's members in Redis. The node holds the truth, and Redis a copy for the other nodes to read. The copy is
// written anew ("restored") whenever it may be wrong: a command failed, or the others took this node for dead
// because its regular sign of life (its "beat") came late.

import type { RedisBus } from "./bus.js";

export class RedisPresence {
  readonly #bus: RedisBus;
  readonly #node = crypto.randomUUID();
  readonly #timeoutMs: number;
  /** Entries of the sorted set, by channel and user. */
  readonly #held = new Map<string, string>();
  #hasJoined = false;
  #isInDoubt = false;

  constructor(bus: RedisBus, timeoutMs: number) {
    this.#bus = bus;
    this.#timeoutMs = timeoutMs;
  }

  async join(channel: string, user: string, member: string): Promise<void> {
    const entry = `${channel}\n${user}\n${this.#node}\n${member}`;
    this.#held.set(`${channel}\n${user}`, entry);
    this.#hasJoined = true;
    const hasOthers = this.#held.size > 1;
    const wasTakenForDead = await this.#run("join", entry);
    if (wasTakenForDead && hasOthers) await this.restore();
  }

  async leave(channel: string, user: string): Promise<void> {
    const entry = this.#held.get(`${channel}\n${user}`);
    this.#held.delete(`${channel}\n${user}`);
    if (entry) await this.#run("leave", entry).catch(() => {});
  }

  async members(channel: string): Promise<Map<string, string>> {
    const entries = await this.#bus.read<string[]>("members", this.#node, this.#timeoutMs, channel);
    const parts = entries.map((entry) => entry.split("\n"));
    return new Map(parts.map(([, user = "", , member = ""]) => [user, member]));
  }

  /** Says that this node lives, and clears the members of those that have not said so in time. */
  async beat(): Promise<void> {
    if (this.#isInDoubt) await this.restore();
    const [sample = ""] = this.#held.values();
    const isMissing = await this.#run("beat", sample).catch(() => false);
    if (isMissing) await this.restore();
  }

  /** A failure leaves the doubt for the next beat. */
  async restore(): Promise<void> {
    this.#isInDoubt = false;
    if (this.#hasJoined) await this.#run("restore", JSON.stringify([...this.#held.values()])).catch(() => {});
  }

  retire(): Promise<void> {
    this.#held.clear();
    return this.restore();
  }

  async #run(script: "join" | "leave" | "beat" | "restore", value: string): Promise<boolean> {
    try {
      return (await this.#bus.run<number>(script, this.#node, this.#timeoutMs, value)).result === 1;
    } catch (error) {
      this.#isInDoubt = true;
      throw error;
    }
  }
}
