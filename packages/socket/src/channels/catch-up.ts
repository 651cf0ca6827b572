// Takes a connection from "catching up" to "subscribed" (see channel.ts). It is sent, in this order:
//
//   1. the events that it missed while it was away, from the broker's history, or `resync` if some are gone;
//   2. its backlog: the events that arrived meanwhile, less those that step 1 already held;
//   3. the list of members.
//
// Nothing is awaited between the backlog's last event and the admission, so no event falls between them.

import type { EventType, PositionType, ReplayType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { eventFrame, membersFrame, positionFrame, RESYNC_FRAME } from "../frames.js";
import { createAudienceTest } from "./audience.js";
import { Backlog } from "./backlog.js";
import type { Channel, ChannelHostType } from "./channel.js";

/** The JSON text that other subscribers see of this connection's user. */
function describeMember({ session, route }: Connection): string {
  const user = session.user as Record<string, unknown>;
  const fields = ["id", ...(route.presence ?? [])];
  const shown = Object.fromEntries(fields.map((field) => [field, user[field]]));
  return JSON.stringify(shown, (_, value) => (typeof value === "bigint" ? String(value) : value));
}

export class CatchUp {
  readonly #connection: Connection;
  readonly #channel: Channel;
  readonly #host: ChannelHostType;
  readonly #backlog = new Backlog();

  constructor(connection: Connection, channel: Channel, host: ChannelHostType) {
    this.#connection = connection;
    this.#channel = channel;
    this.#host = host;
  }

  /** Resolves when the connection is subscribed, or has left. */
  async run(): Promise<void> {
    const connection = this.#connection;
    this.#channel.startBacklog(connection, this.#backlog);
    const [, members, replay] = await Promise.all([
      this.#join(),
      this.#askForMembers(),
      this.#askForReplay(),
    ]);
    if (replay && !this.#hasLeft) await this.#sendMissed(replay);

    // The list grows while this loop waits.
    for (const { event, position } of this.#backlog.events) {
      if (this.#hasLeft) return;
      if (replay && position) {
        // The history was dropped just now, and nothing says whether before the replay or after it.
        if (position.epoch !== replay.position.epoch) return connection.end(closings.outOfStep);
        if (position.seq <= replay.position.seq) continue;
      }
      await this.#sendEvent(event, position?.seq);
    }
    if (members && !this.#hasLeft) connection.send(membersFrame(this.#backlog.updateMembers(members)));
    if (!this.#hasLeft) this.#channel.admit(connection, replay?.position);
  }

  /** It may unsubscribe or close during any wait, and any send may find it too slow and close it. */
  get #hasLeft(): boolean {
    return !this.#channel.isKeeping(this.#connection, this.#backlog);
  }

  /** Only a user's first connection on this node is news to the broker. */
  #join(): Promise<void> | undefined {
    const { key, route } = this.#channel;
    const { userKey } = this.#connection;
    if (!route.presence || !userKey) return undefined;
    if (this.#channel.countConnections(userKey, 1) > 1) return undefined;
    return this.#host.broker.join(key, userKey, describeMember(this.#connection));
  }

  #askForMembers(): Promise<Map<string, string>> | undefined {
    const { key, route } = this.#channel;
    if (!route.presence) return undefined;
    return this.#host.broker.members(key);
  }

  #askForReplay(): Promise<ReplayType> | undefined {
    const { key, route } = this.#channel;
    const since: PositionType | undefined = this.#connection.resume;
    // A later subscription of the same connection starts from the present.
    this.#connection.resume = undefined;
    if (route.history === 0) return undefined;
    return this.#host.broker.replay(key, since);
  }

  async #sendMissed({ position, missed }: ReplayType): Promise<void> {
    if (!missed) this.#connection.send(RESYNC_FRAME);
    const events = missed ?? [];
    const firstSeq = position.seq - events.length + 1;
    for (const [index, event] of events.entries()) {
      await this.#sendEvent(event, firstSeq + index);
      if (this.#hasLeft) return;
    }
    this.#connection.sendProtocolFrame(positionFrame(position));
  }

  /** Gives a promise while the socket's buffer is too full for the next event. */
  #sendEvent(event: EventType, seq: number | undefined): Promise<void> | undefined {
    const connection = this.#connection;
    const mayGet = createAudienceTest(event, this.#host.logger);
    if (mayGet(connection)) connection.send(eventFrame(event.data, seq));
    return connection.waitForRoom();
  }
}
