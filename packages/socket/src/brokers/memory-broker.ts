import type { SocketLimitsType } from "../limits.js";
import type { EventType, IBroker, IBrokerListener, PositionType, ReplayType } from "./broker.js";
import { MemoryHistory } from "./memory-history.js";
import { Pacer } from "./pacer.js";

/** The broker of a single node. */
export class MemoryBroker implements IBroker {
  readonly isReady = true;
  readonly isShared = false;
  readonly #history: MemoryHistory;
  readonly #members = new Map<string, Map<string, string>>();
  readonly #pacer = new Pacer();
  #listener: IBrokerListener | undefined;

  constructor(limits: SocketLimitsType) {
    this.#history = new MemoryHistory(limits);
  }

  async open(listener: IBrokerListener): Promise<void> {
    this.#listener = listener;
  }

  async publish(channel: string, event: EventType, history: number): Promise<void> {
    const position = history > 0 ? this.#history.append(channel, event, history) : undefined;
    this.#listener?.receive({ kind: "event", channel, event, position });
    const pause = this.#pacer.delivered(event.data.length);
    if (pause) await pause;
  }

  async disconnect(user: string): Promise<void> {
    this.#listener?.receive({ kind: "disconnect", user });
  }

  /** There is no other node to tell. */
  async signal(): Promise<void> {}

  async replay(channel: string, since: PositionType | undefined): Promise<ReplayType> {
    return this.#history.replay(channel, since);
  }

  async keep(channels: readonly string[]): Promise<void> {
    this.#history.keep(channels);
  }

  async join(channel: string, user: string, member: string): Promise<void> {
    this.#members.set(channel, (this.#members.get(channel) ?? new Map()).set(user, member));
    this.#listener?.receive({ kind: "join", channel, user, member });
  }

  async leave(channel: string, user: string): Promise<void> {
    const members = this.#members.get(channel);
    const member = members?.get(user);
    if (!members || !member) return;
    members.delete(user);
    if (members.size === 0) this.#members.delete(channel);
    this.#listener?.receive({ kind: "leave", channel, user, member });
  }

  async members(channel: string): Promise<Map<string, string>> {
    return new Map(this.#members.get(channel));
  }

  async close(): Promise<void> {
    this.#listener = undefined;
  }
}
