import type { EventNoticeType, PresenceNoticeType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { membersFrame, positionFrame } from "../frames.js";
import { CatchUp } from "./catch-up.js";
import { Channel, type ChannelHostType } from "./channel.js";

/** The channels that have connections on this node. Each is made for its first, and goes with its last. */
export class Channels {
  readonly #host: ChannelHostType;
  readonly #byKey = new Map<string, Channel>();
  /** What a second `subscribe` waits for while the first is under way. */
  readonly #catchUps = new Map<Connection, Promise<void>>();

  constructor(host: ChannelHostType) {
    this.#host = host;
  }

  async subscribe(connection: Connection): Promise<void> {
    if (!connection.socket) return;
    if (connection.isInChannel) return this.#catchUps.get(connection);
    const { channelKey, route } = connection;
    const channel = this.#byKey.get(channelKey) ?? new Channel(channelKey, route, this.#host);
    this.#byKey.set(channelKey, channel);
    connection.isInChannel = true;
    const mustWait = route.history || route.presence || connection.refreshing;
    if (!mustWait) return channel.admit(connection);
    await this.#awaitCatchUp(connection, new CatchUp(connection, channel, this.#host).subscribe());
  }

  /** Keeps a subscriber's events back until its permission has been rebuilt. */
  holdEvents(connection: Connection): void {
    const channel = this.#byKey.get(connection.channelKey);
    if (channel?.isSubscribed(connection)) {
      void new CatchUp(connection, channel, this.#host).resume(channel.epoch);
    }
  }

  async unsubscribe(connection: Connection): Promise<void> {
    const { channelKey, userKey, route } = connection;
    const channel = this.#byKey.get(channelKey);
    if (!channel || !connection.isInChannel) return;
    connection.isInChannel = false;
    this.#catchUps.delete(connection);
    channel.remove(connection);
    if (channel.isEmpty) this.#byKey.delete(channelKey);
    if (route.history) connection.sendProtocolFrame(positionFrame(undefined));
    if (!route.presence) return;
    connection.send(membersFrame([]));
    if (userKey && channel.changeConnectionCount(userKey, -1) === 0) {
      await this.#host.broker.leave(channelKey, userKey);
    }
  }

  receive(notice: EventNoticeType | PresenceNoticeType): void {
    this.#byKey.get(notice.channel)?.receive(notice);
  }

  remindOfPosition(connection: Connection): void {
    this.#byKey.get(connection.channelKey)?.remindOfPosition(connection);
  }

  resync(): void {
    for (const channel of this.#byKey.values()) void channel.resync();
  }

  endAll(): void {
    for (const channel of this.#byKey.values()) channel.endAll();
  }

  /**
   * Tells the broker which channels still have subscribers, so that their numbering does not expire.
   * A failure means that the broker is down, which is logged where it is noticed.
   */
  keepHistories(): Promise<void> {
    const keys = [...this.#byKey.values()].filter(({ route }) => route.history).map(({ key }) => key);
    return this.#host.broker.keep(keys).catch(() => {});
  }

  async #awaitCatchUp(connection: Connection, catchUp: Promise<void>): Promise<void> {
    this.#catchUps.set(connection, catchUp);
    try {
      await catchUp;
    } catch (error) {
      // Left open, it would wait for events that never come.
      connection.end(closings.outOfStep);
      throw error;
    } finally {
      if (this.#catchUps.get(connection) === catchUp) this.#catchUps.delete(connection);
    }
  }
}
