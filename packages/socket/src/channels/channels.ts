import type { EventNoticeType, PresenceNoticeType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { membersFrame, positionFrame } from "../frames.js";
import { catchUp } from "./catch-up.js";
import { Channel, type ChannelHostType } from "./channel.js";

/** The channels that have subscribers on this node. */
export class Channels {
  readonly #host: ChannelHostType;
  readonly #byKey = new Map<string, Channel>();

  constructor(host: ChannelHostType) {
    this.#host = host;
  }

  async subscribe(connection: Connection): Promise<void> {
    if (!connection.socket) return;
    if (connection.channel) return connection.channel.joinerOf(connection)?.done;
    const { channelKey, route } = connection;
    const channel = this.#byKey.get(channelKey) ?? new Channel(channelKey, route, this.#host);
    this.#byKey.set(channelKey, channel);
    connection.channel = channel;
    if (!route.history && !route.presence) return channel.admit(connection);
    const joiner = channel.addJoiner(connection);
    joiner.done = catchUp(connection, channel, joiner, this.#host).catch((error) => {
      // Left open, it would wait for events that never come.
      connection.end(closings.outOfStep);
      throw error;
    });
    return joiner.done;
  }

  async unsubscribe(connection: Connection): Promise<void> {
    const { channel, userKey, route } = connection;
    if (!channel) return;
    connection.channel = undefined;
    channel.remove(connection);
    if (channel.isEmpty) this.#byKey.delete(channel.key);
    if (route.history) connection.inform(positionFrame(undefined));
    if (route.presence) connection.send(membersFrame([]));
    if (route.presence && userKey && channel.countTabs(userKey, -1) === 0) {
      await this.#host.broker.leave(channel.key, userKey);
    }
  }

  receive(notice: EventNoticeType | PresenceNoticeType): void {
    this.#byKey.get(notice.channel)?.receive(notice);
  }

  resync(): void {
    for (const channel of this.#byKey.values()) void channel.resync();
  }

  /** A failure means that the broker is down, which is logged where it is noticed. */
  keepHistories(): Promise<void> {
    const keys = [...this.#byKey.values()].filter(({ route }) => route.history).map(({ key }) => key);
    return this.#host.broker.keep(keys).catch(() => {});
  }
}
