import type { ILogger } from "@bannock/http";
import type { SocketLimitsType } from "../../limits.js";
import {
  type EventType,
  type IBroker,
  type IBrokerListener,
  newEpoch,
  type PositionType,
  type ReplayType,
} from "../broker.js";
import { RedisBus, type RedisSettingsType } from "./bus.js";
import { decodeEvent, encodeEvent, encodeUnnumberedEvent } from "./notices.js";
import { RedisPresence } from "./presence.js";

/** Channels for one script, which holds up the whole server while it runs. */
const KEEP_BATCH = 500;

/** The broker of any number of nodes that share a Redis server. */
export class RedisBroker implements IBroker {
  readonly isShared = true;
  readonly #bus: RedisBus;
  readonly #presence: RedisPresence;
  readonly #logger: ILogger;
  readonly #historyLimits: number[];
  readonly #beatMs: number;
  #beats: ReturnType<typeof setInterval> | undefined;

  constructor(redis: RedisSettingsType, limits: SocketLimitsType, logger: ILogger) {
    const timeoutMs = Math.ceil(limits.presenceTimeout * 1000);
    this.#bus = new RedisBus(redis);
    this.#presence = new RedisPresence(this.#bus, timeoutMs);
    this.#logger = logger;
    this.#historyLimits = [Math.ceil(limits.historyAge * 1000), limits.historyChannels, limits.historySize];
    this.#beatMs = timeoutMs / 5;
  }

  get isReady(): boolean {
    return this.#bus.isReady;
  }

  async open(listener: IBrokerListener): Promise<void> {
    await this.#bus.open({
      ...listener,
      restart: () => {
        void this.#presence.restore();
        listener.restart();
      },
      attached: () => void this.#presence.restore(),
      refused: (err) => this.#logger.error({ err }, "The socket broker cannot use Redis; retrying"),
    });
    this.#beats = setInterval(() => this.#presence.beat(), this.#beatMs);
  }

  async publish(channel: string, event: EventType, history: number): Promise<void> {
    if (history === 0) {
      await this.#bus.run("announce", encodeUnnumberedEvent(channel, event));
      return;
    }
    await this.#bus.run("append", ...this.#historyLimits, channel, newEpoch(), history, encodeEvent(event));
  }

  async disconnect(user: string): Promise<void> {
    await this.#bus.run("announce", `disconnect\n${user}`);
  }

  signal(node: string, signals: string): Promise<void> {
    return this.#bus.write(`signals\n${node}\n${signals}`);
  }

  async replay(channel: string, since: PositionType | undefined): Promise<ReplayType> {
    const values = [...this.#historyLimits, channel, newEpoch()];
    if (since) values.push(since.epoch, since.seq);
    const [epoch, seq, entries] = await this.#bus.read<[string, number, string[]?]>("replay", ...values);
    return {
      position: { epoch, seq },
      missed: entries?.map((entry) => decodeEvent(entry.split("\n").slice(1))),
    };
  }

  async keep(channels: readonly string[]): Promise<void> {
    for (let from = 0; from <= channels.length; from += KEEP_BATCH) {
      await this.#bus.run("keep", ...this.#historyLimits, ...channels.slice(from, from + KEEP_BATCH));
    }
  }

  join(channel: string, user: string, member: string): Promise<void> {
    return this.#presence.join(channel, user, member);
  }

  leave(channel: string, user: string): Promise<void> {
    return this.#presence.leave(channel, user);
  }

  members(channel: string): Promise<Map<string, string>> {
    return this.#presence.members(channel);
  }

  async close(): Promise<void> {
    clearInterval(this.#beats);
    await this.#presence.retire();
    this.#bus.close();
  }
}
