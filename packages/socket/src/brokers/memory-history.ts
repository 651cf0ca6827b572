import type { SocketLimitsType } from "../limits.js";
import { type EventType, newEpoch, type PositionType, type ReplayType } from "./broker.js";

type EntryType = { event: EventType; at: number; size: number };

type LogType = PositionType & { entries: EntryType[]; usedAt: number };

/** What an entry costs beside its text. */
const ENTRY_BYTES = 100;

export class MemoryHistory {
  readonly #limits: SocketLimitsType;
  /** Least recently used first. */
  readonly #logs = new Map<string, LogType>();
  #size = 0;

  constructor(limits: SocketLimitsType) {
    this.#limits = limits;
  }

  append(channel: string, event: EventType, length: number): PositionType {
    const log = this.#use(channel);
    const size = ENTRY_BYTES + Buffer.byteLength(event.data) + Buffer.byteLength(event.subject ?? "");
    log.entries.push({ event, at: log.usedAt, size });
    log.seq++;
    this.#size += size;
    if (log.entries.length > length) this.#dropOldest(log);
    this.#makeRoom(log);
    return { epoch: log.epoch, seq: log.seq };
  }

  replay(channel: string, since: PositionType | undefined): ReplayType {
    const log = this.#use(channel);
    this.#makeRoom(log);
    const { epoch, seq, entries } = log;
    const position = { epoch, seq };
    if (!since) return { position, missed: [] };
    const count = seq - since.seq;
    if (since.epoch !== epoch || count < 0 || count > entries.length) return { position, missed: undefined };
    return { position, missed: entries.slice(entries.length - count).map(({ event }) => event) };
  }

  keep(channels: readonly string[]): void {
    for (const channel of channels) {
      if (this.#logs.has(channel)) this.#use(channel);
    }
    const oldest = Date.now() - this.#limits.historyAge * 1000;
    for (const [channel, log] of this.#logs) {
      if (log.usedAt < oldest) this.#forget(channel, log);
      else this.#dropBefore(log, oldest);
    }
  }

  #use(channel: string): LogType {
    const log = this.#logs.get(channel) ?? { epoch: newEpoch(), seq: 0, entries: [], usedAt: 0 };
    if (!this.#logs.delete(channel)) this.#size += channel.length;
    this.#logs.set(channel, log);
    log.usedAt = Date.now();
    this.#dropBefore(log, log.usedAt - this.#limits.historyAge * 1000);
    return log;
  }

  #makeRoom(current: LogType): void {
    const { historyChannels, historySize } = this.#limits;
    for (const [channel, log] of this.#logs) {
      if (log === current || (this.#logs.size <= historyChannels && this.#size <= historySize)) break;
      this.#forget(channel, log);
    }
    while (this.#size > historySize && current.entries.length > 0) this.#dropOldest(current);
  }

  #dropBefore(log: LogType, time: number): void {
    while (log.entries[0] && log.entries[0].at < time) this.#dropOldest(log);
  }

  #dropOldest(log: LogType): void {
    this.#size -= log.entries.shift()?.size ?? 0;
  }

  #forget(channel: string, log: LogType): void {
    this.#dropBefore(log, Infinity);
    this.#size -= channel.length;
    this.#logs.delete(channel);
  }
}
