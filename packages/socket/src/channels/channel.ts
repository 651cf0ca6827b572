// This node's share of one channel. A connection in it is in one of two states:
//
//   catching up   It waits for the channel's history or members from the broker, or for its permission to be rebuilt.
//                 What happens meanwhile is kept in a backlog of its own, which catch-up.ts sends before it admits it.
//   subscribed    It gets each notice as it comes, by Bun's own fan-out where all get the same frame.
//
// On a route with neither history nor presence there is nothing to wait for, and it is subscribed at once.
// A connection that cannot be given every event is closed as "out of step", and its client resumes.
//
// A "notice" is an event, a join or a leave, as the broker delivers it. With a history, each event has a "position":
// its number, `seq`, within an "epoch", which lasts until that history is lost. An event with a `subject` goes only
// to those who may read that record.

import type { ILogger } from "@bannock/http";
import type { EventNoticeType, IBroker, PositionType, PresenceNoticeType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { eventFrame, memberFrame, membersFrame, positionFrame, RESYNC_FRAME } from "../frames.js";
import type { SocketLimitsType } from "../limits.js";
import type { SocketRouteType } from "../socket-route.js";
import { createAudienceTest } from "./audience.js";
import { Backlog } from "./backlog.js";

export type ChannelHostType = {
  readonly broker: IBroker;
  readonly limits: SocketLimitsType;
  readonly logger: ILogger;
  /** Bun's own fan-out: one frame to every subscribed socket of a channel. */
  broadcast(channelKey: string, frame: string): void;
};

export class Channel {
  readonly key: string;
  readonly route: SocketRouteType;
  readonly #host: ChannelHostType;
  readonly #subscribed = new Set<Connection>();
  /** Of the latest numbered event, or as the first subscriber found it. */
  #position: PositionType | undefined;
  /** Whether the latest event was for some subscribers only. */
  #wasLatestWithheld = false;
  // These are made on first use: an app may have a channel for each connection.
  #catchingUp: Map<Connection, Backlog> | undefined;
  #connectionsByUser: Map<string, number> | undefined;
  /** The joins and leaves since `resync` asked the broker for the members. */
  #resyncBacklog: Backlog | undefined;

  constructor(key: string, route: SocketRouteType, host: ChannelHostType) {
    this.key = key;
    this.route = route;
    this.#host = host;
  }

  get isEmpty(): boolean {
    return this.#subscribed.size === 0 && !this.#catchingUp;
  }

  get epoch(): string | undefined {
    return this.#position?.epoch;
  }

  isSubscribed(connection: Connection): boolean {
    return this.#subscribed.has(connection);
  }

  /** Puts a connection in the state "catching up". */
  startBacklog(connection: Connection, backlog: Backlog): void {
    if (this.#subscribed.has(connection)) this.remove(connection);
    this.#catchingUp ??= new Map();
    this.#catchingUp.set(connection, backlog);
  }

  /** False once the connection has left, even if it has come back with another backlog. */
  isKeeping(connection: Connection, backlog: Backlog): boolean {
    return this.#catchingUp?.get(connection) === backlog;
  }

  /** Puts a connection in the state "subscribed". `position` is where the broker said that the channel is. */
  admit(connection: Connection, position?: PositionType): void {
    this.#position ??= position;
    this.#dropBacklog(connection);
    this.#subscribed.add(connection);
    connection.socket?.subscribe(this.key);
  }

  remove(connection: Connection): void {
    this.#dropBacklog(connection);
    this.#subscribed.delete(connection);
    connection.socket?.unsubscribe(this.key);
  }

  /** Changes the count of a user's connections here, and gives the new one. */
  changeConnectionCount(user: string, change: 1 | -1): number {
    this.#connectionsByUser ??= new Map();
    const count = (this.#connectionsByUser.get(user) ?? 0) + change;
    if (count > 0) this.#connectionsByUser.set(user, count);
    else this.#connectionsByUser.delete(user);
    return count;
  }

  receive(notice: EventNoticeType | PresenceNoticeType): void {
    const { broadcast, limits } = this.#host;
    if (notice.kind === "event") {
      this.#deliver(notice);
    } else {
      this.#resyncBacklog?.add(notice);
      broadcast(this.key, memberFrame(notice.kind, notice.member));
    }
    for (const [connection, backlog] of this.#catchingUp ?? []) {
      backlog.add(notice);
      if (backlog.size > limits.socketBuffer) this.#endOutOfStep(connection);
    }
  }

  /** At each heartbeat. Without it, a long run of withheld events would leave a client's position outside the history. */
  remindOfPosition(connection: Connection): void {
    if (this.#position && this.#wasLatestWithheld && this.#subscribed.has(connection)) {
      connection.sendProtocolFrame(positionFrame(this.#position));
    }
  }

  /** After the broker lost its state: says that events may be missing, and who is here now. */
  async resync(): Promise<void> {
    for (const connection of this.#catchingUp?.keys() ?? []) this.#endOutOfStep(connection);
    this.#host.broadcast(this.key, RESYNC_FRAME);
    if (this.route.presence) await this.#resendMembers();
  }

  /** After a gap in this node's notices. */
  endAll(): void {
    for (const connection of [...this.#subscribed, ...(this.#catchingUp?.keys() ?? [])]) {
      this.#endOutOfStep(connection);
    }
  }

  /** With a history, the client finds out what it missed when it resumes. Without one it must be told now. */
  #endOutOfStep(connection: Connection): void {
    if (!this.route.history) connection.send(RESYNC_FRAME);
    connection.end(closings.outOfStep);
  }

  async #resendMembers(): Promise<void> {
    const { broker, broadcast } = this.#host;
    const backlog = new Backlog();
    this.#resyncBacklog = backlog;
    const members = await broker.members(this.key).catch(() => undefined);
    const hasLaterResync = this.#resyncBacklog !== backlog;
    if (hasLaterResync) return;
    this.#resyncBacklog = undefined;
    if (members) {
      broadcast(this.key, membersFrame(backlog.updateMembers(members)));
      return;
    }
    for (const connection of this.#subscribed) connection.end(closings.outOfStep);
  }

  #deliver({ event, position }: EventNoticeType): void {
    if (position) this.#advance(position);
    const frame = eventFrame(event.data, position?.seq);
    const { subject, except } = event;
    this.#wasLatestWithheld = subject !== undefined || except !== undefined;
    if (subject !== undefined) {
      const mayGet = createAudienceTest(event, this.#host.logger);
      for (const connection of this.#subscribed) {
        if (mayGet(connection)) connection.send(frame);
      }
      return;
    }
    // A socket's own `publish` reaches every subscriber but itself.
    const sender = this.#findSender(except);
    if (sender) sender.publish(this.key, frame);
    else this.#host.broadcast(this.key, frame);
  }

  /** The client's newest socket: one that came back may still have its dead connection here. */
  #findSender(client: string | undefined): Connection["socket"] {
    if (client === undefined) return undefined;
    let newest: Connection["socket"];
    for (const connection of this.#subscribed) {
      if (connection.client === client) newest = connection.socket;
    }
    return newest;
  }

  /** When the numbering restarts, those who were subscribed throughout have missed nothing, and are told where they are. */
  #advance(position: PositionType): void {
    const { epoch, seq } = position;
    const hasRestarted = epoch !== this.#position?.epoch;
    this.#position = position;
    if (!hasRestarted) return;
    const frame = positionFrame({ epoch, seq: seq - 1 });
    for (const connection of this.#subscribed) connection.sendProtocolFrame(frame);
  }

  #dropBacklog(connection: Connection): void {
    this.#catchingUp?.delete(connection);
    if (this.#catchingUp?.size === 0) this.#catchingUp = undefined;
  }
}
