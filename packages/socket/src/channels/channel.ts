import type { ILogger } from "@bannock/http";
import type { EventNoticeType, IBroker, PositionType, PresenceNoticeType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { eventFrame, memberFrame, membersFrame, positionFrame, RESYNC_FRAME } from "../frames.js";
import type { SocketLimitsType } from "../limits.js";
import type { SocketRouteType } from "../socket-route.js";
import { audienceOf } from "./audience.js";
import { Tape } from "./tape.js";

export type ChannelHostType = {
  readonly broker: IBroker;
  readonly limits: SocketLimitsType;
  readonly logger: ILogger;
  /** Bun's native fan-out. */
  broadcast(topic: string, frame: string): void;
};

/** A subscriber that is still catching up. */
export type JoinerType = { tape: Tape; done?: Promise<void> };

/** This node's share of a channel. It exists only while it has subscribers. */
export class Channel {
  readonly key: string;
  readonly route: SocketRouteType;
  readonly subscribers = new Set<Connection>();
  /** Of the latest numbered event, or as the first subscriber found it. */
  position: PositionType | undefined;
  /** Whether some subscriber may not have got the latest numbered event. */
  hasWithheld = false;
  readonly #host: ChannelHostType;
  // Made on first use: an app may have a channel for each connection.
  #joiners: Map<Connection, JoinerType> | undefined;
  #tabs: Map<string, number> | undefined;
  #refresh: Tape | undefined;

  constructor(key: string, route: SocketRouteType, host: ChannelHostType) {
    this.key = key;
    this.route = route;
    this.#host = host;
  }

  get isEmpty(): boolean {
    return this.subscribers.size === 0 && !this.#joiners;
  }

  joinerOf(connection: Connection): JoinerType | undefined {
    return this.#joiners?.get(connection);
  }

  addJoiner(connection: Connection): JoinerType {
    const joiner = { tape: new Tape() };
    this.#joiners ??= new Map();
    this.#joiners.set(connection, joiner);
    return joiner;
  }

  admit(connection: Connection): void {
    this.#removeJoiner(connection);
    this.subscribers.add(connection);
    connection.socket?.subscribe(this.key);
  }

  remove(connection: Connection): void {
    this.#removeJoiner(connection);
    this.subscribers.delete(connection);
    connection.socket?.unsubscribe(this.key);
  }

  /** Changes the count of a user's connections, and gives the new one. */
  countTabs(user: string, change: 1 | -1): number {
    this.#tabs ??= new Map();
    const count = (this.#tabs.get(user) ?? 0) + change;
    if (count > 0) this.#tabs.set(user, count);
    else this.#tabs.delete(user);
    return count;
  }

  receive(notice: EventNoticeType | PresenceNoticeType): void {
    const { broadcast, limits } = this.#host;
    if (notice.kind === "event") this.#deliver(notice);
    else {
      this.#refresh?.add(notice);
      broadcast(this.key, memberFrame(notice.kind, notice.member));
    }
    for (const [connection, { tape }] of this.#joiners ?? []) {
      tape.add(notice);
      if (tape.size > limits.socketBuffer) connection.end(closings.outOfStep);
    }
  }

  /** After the broker lost its state: says that events may be missing, and who is here now. */
  async resync(): Promise<void> {
    const { broker, broadcast } = this.#host;
    for (const connection of this.#joiners?.keys() ?? []) connection.end(closings.outOfStep);
    broadcast(this.key, RESYNC_FRAME);
    if (!this.route.presence) return;
    const tape = new Tape();
    this.#refresh = tape;
    const members = await broker.members(this.key).catch(() => undefined);
    if (this.#refresh !== tape) return;
    this.#refresh = undefined;
    if (members) broadcast(this.key, membersFrame(tape.bringUpToDate(members)));
    else for (const connection of this.subscribers) connection.end(closings.outOfStep);
  }

  #deliver({ event, position }: EventNoticeType): void {
    if (position) this.#advance(position);
    const frame = eventFrame(event.data, position?.seq);
    const { subject, except } = event;
    this.hasWithheld = subject !== undefined || except !== undefined;
    if (subject !== undefined) {
      const mayGet = audienceOf(event, this.#host.logger);
      for (const connection of this.subscribers) if (mayGet(connection)) connection.send(frame);
      return;
    }
    const sender = except === undefined ? undefined : this.#newestNamed(except);
    if (sender) sender.publish(this.key, frame);
    else this.#host.broadcast(this.key, frame);
  }

  /** A client that came back may still have its dead connection here. */
  #newestNamed(client: string): Connection["socket"] {
    let socket: Connection["socket"];
    for (const connection of this.subscribers) if (connection.client === client) socket = connection.socket;
    return socket;
  }

  /** Subscribers that were here throughout have missed nothing when the numbering restarts. */
  #advance(position: PositionType): void {
    const { epoch, seq } = position;
    const isRenumbered = epoch !== this.position?.epoch;
    this.position = position;
    if (!isRenumbered) return;
    const frame = positionFrame({ epoch, seq: seq - 1 });
    for (const connection of this.subscribers) connection.inform(frame);
  }

  #removeJoiner(connection: Connection): void {
    this.#joiners?.delete(connection);
    if (this.#joiners?.size === 0) this.#joiners = undefined;
  }
}
