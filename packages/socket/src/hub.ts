import type { ILogger } from "@bannock/http";
import { misuse } from "@bannock/http/internal";
import type { IBroker, NoticeType, SignalType } from "./brokers/broker.js";
import { Channels } from "./channels/channels.js";
import { type ClosingType, closings } from "./connections/closings.js";
import type { Connection, ConnectionOwnerType } from "./connections/connection.js";
import { Expiry } from "./connections/expiry.js";
import { heartbeatFrame } from "./frames.js";
import type { SocketLimitsType } from "./limits.js";
import { NODES_CHANNEL, Signals } from "./signals/signals.js";
import type { SocketRouteType } from "./socket-route.js";
import { packSubject } from "./subjects/subjects.js";

/** How long a stopping hub leaves a busy connection open for its replies. */
const REPLY_GRACE_MS = 1000;
const LONGEST_KEEP_INTERVAL_MS = 60_000;

/** One node's sockets: it holds the connections and channels, and hands them the broker's notices. */
export class Hub implements ConnectionOwnerType {
  readonly broker: IBroker;
  readonly limits: SocketLimitsType;
  readonly channels: Channels;
  readonly routes = new Map<string, SocketRouteType>();
  readonly signals: Signals;
  /** For each upgrade under way, the orders since it began: it may have read those users' old rights. */
  readonly upgrades = new Set<{ disconnected: string[]; refreshed: string[] }>();
  /** Set by the first upgrade; before it there is nobody to publish to. */
  server: Bun.Server<unknown> | undefined;
  readonly #logger: ILogger;
  readonly #connections = new Set<Connection>();
  readonly #expiry = new Expiry(this.#connections);
  readonly #heartbeat: string;
  readonly #timers: ReturnType<typeof setInterval>[] = [];
  #onEmpty: (() => void) | undefined;

  constructor(broker: IBroker, limits: SocketLimitsType, logger: ILogger) {
    this.broker = broker;
    this.limits = limits;
    this.#logger = logger;
    this.#heartbeat = heartbeatFrame(Math.ceil(limits.heartbeat * 1000));
    const broadcast = (topic: string, frame: string): void => void this.server?.publish(topic, frame);
    this.channels = new Channels({ broker, limits, logger, broadcast });
    this.signals = new Signals(broker, logger);
    this.signals.listen((signal) => this.#refreshUsers(signal));
  }

  async open(): Promise<void> {
    await this.broker.open({
      receive: (notice) => this.#receive(notice),
      restart: () => {
        this.channels.resync();
        this.signals.reportLoss();
      },
      fallBehind: () => {
        this.channels.endAll();
        // A disconnect may be among what was missed, so everyone is authorised anew.
        this.#endAll(closings.outOfStep);
      },
    });
    const { heartbeat, historyAge } = this.limits;
    const keepMs = Math.min((historyAge * 1000) / 3, LONGEST_KEEP_INTERVAL_MS);
    this.#timers.push(
      setInterval(() => this.#beat(), heartbeat * 1000),
      setInterval(() => this.channels.keepHistories(), keepMs),
    );
  }

  adopt(connection: Connection, socket: Bun.ServerWebSocket<unknown>): void {
    this.#connections.add(connection);
    this.#expiry.expect(connection.expiresAt);
    if (connection.speaksProtocol) socket.send(this.#heartbeat);
    connection.opened(socket);
  }

  leave(connection: Connection): Promise<void> {
    return this.channels.unsubscribe(connection);
  }

  release(connection: Connection): void {
    this.#connections.delete(connection);
    if (this.#connections.size > 0) return;
    this.#expiry.cancel();
    this.#onEmpty?.();
  }

  /** Reaches the broker before it returns unless a schema is async, so calls keep their order. */
  async publish(
    route: SocketRouteType,
    channel: string,
    answer: unknown,
    options: { subject?: unknown },
    except?: string,
  ): Promise<void> {
    // A record that was not found must not turn a private event into a public one.
    if ("subject" in options && !options.subject) {
      throw misuse(
        "E_NO_SUBJECT",
        `publish got { subject: ${options.subject} }. Give a record, or leave it out.`,
      );
    }
    const subject = options.subject ? packSubject(options.subject) : undefined;
    const text = route.eventText(answer);
    const data = typeof text === "string" ? text : await text;
    await this.broker.publish(channel, { data, subject, except }, route.history);
  }

  /** The same promise, but if it fails with nobody waiting, it costs a line in the log and not the process. */
  logFailure(work: Promise<void>): Promise<void> {
    work.catch((err) => this.#logger.warn({ err }, "A channel operation failed"));
    return work;
  }

  async disconnect(user: string): Promise<void> {
    // Here first, so that it holds on this node even while the broker is down.
    this.#disconnectHere(user);
    await this.broker.disconnect(user);
  }

  /** Has a connection pass its guards again. Its events and messages wait meanwhile. */
  refresh(connection: Connection): void {
    connection.refresh();
    this.channels.holdEvents(connection);
  }

  /** Closes every connection with 1001. Resolves when their handlers and `close` hooks have finished. */
  stop(): Promise<void> {
    if (this.#connections.size === 0) return Promise.resolve();
    const { promise, resolve } = Promise.withResolvers<void>();
    this.#onEmpty = resolve;
    for (const connection of this.#connections) connection.finish();
    const closeBusy = (): void => {
      for (const { socket } of this.#connections) socket?.close(...closings.stopping);
    };
    this.#timers.push(setTimeout(closeBusy, REPLY_GRACE_MS));
    return promise;
  }

  async close(): Promise<void> {
    for (const timer of this.#timers) clearTimeout(timer);
    this.#endAll(closings.stopping);
    this.#expiry.cancel();
    await this.signals.close();
    await this.broker.close();
  }

  #receive(notice: NoticeType): void {
    if (notice.kind === "disconnect") this.#disconnectHere(notice.user);
    else if (notice.kind === "signals") this.signals.receive(notice);
    else if (notice.kind !== "event" && notice.channel === NODES_CHANNEL) {
      this.signals.receivePresence(notice);
    } else this.channels.receive(notice);
  }

  #disconnectHere(user: string): void {
    for (const { disconnected } of this.upgrades) disconnected.push(user);
    for (const connection of this.#listConnections(user)) connection.end(closings.disconnected);
  }

  #refreshUsers(signal: SignalType): void {
    if (signal.type !== "refresh") return;
    for (const { refreshed } of this.upgrades) refreshed.push(signal.user);
    for (const connection of this.#listConnections(signal.user)) this.refresh(connection);
  }

  #listConnections(user: string): Connection[] {
    return [...this.#connections].filter(({ userKey }) => userKey === user);
  }

  #endAll(closing: ClosingType): void {
    for (const connection of this.#connections) connection.end(closing);
  }

  #beat(): void {
    for (const connection of this.#connections) {
      const { socket, isAlive } = connection;
      connection.isAlive = false;
      if (!isAlive) {
        socket?.terminate();
        continue;
      }
      socket?.ping();
      connection.sendProtocolFrame(this.#heartbeat);
      this.channels.remindOfPosition(connection);
    }
  }
}
