// Takes a connection from "catching up" to "subscribed" (see channel.ts). It is sent, in this order:
//
//   1. the events that it missed while it was away, from the broker's history, or `resync` if some are gone;
//   2. its backlog: the events that arrived meanwhile, less those that step 1 already held;
//   3. the list of members.
//
// Nothing is awaited between the backlog's last event and the admission, so no event falls between them.
// No event is judged while the connection's rules are being rebuilt. A subscriber whose rules are rebuilt goes back
// to "catching up" for that time, and then needs only its backlog.

import type { EventNoticeType, EventType, PositionType, ReplayType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { eventFrame, memberFrame, membersFrame, positionFrame, RESYNC_FRAME } from "../frames.js";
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

  /** For a new subscriber. Resolves when it is subscribed, or has left. */
  async subscribe(): Promise<void> {
    const connection = this.#connection;
    this.#channel.startBacklog(connection, this.#backlog);
    const [, members, replay] = await Promise.all([
      this.#join(),
      this.#askForMembers(),
      this.#askForReplay(),
    ]);
    if (replay && !this.#hasLeft) await this.#sendMissed(replay);
    await this.#sendBacklog(
      ({ event, position }) => {
        if (replay && position) {
          // The history was dropped just now, and nothing says whether before the replay or after it.
          if (position.epoch !== replay.position.epoch) return connection.end(closings.outOfStep);
          if (position.seq <= replay.position.seq) return;
        }
        this.#sendIfAllowed(event, position?.seq);
      },
      () => {
        if (members) connection.send(membersFrame(this.#backlog.updateMembers(members)));
        if (!this.#hasLeft) this.#channel.admit(connection, replay?.position);
      },
    );
  }

  /** For a subscriber whose rules are being rebuilt. `epoch` is that of the last event that it was sent. */
  async resume(epoch: string | undefined): Promise<void> {
    const connection = this.#connection;
    this.#channel.startBacklog(connection, this.#backlog);
    let knownEpoch = epoch;
    await this.#sendBacklog(
      ({ event, position }) => {
        if (position && position.epoch !== knownEpoch) {
          knownEpoch = position.epoch;
          connection.sendProtocolFrame(positionFrame({ epoch: position.epoch, seq: position.seq - 1 }));
        }
        this.#sendIfAllowed(event, position?.seq);
      },
      () => {
        for (const { kind, member } of this.#backlog.presenceChanges.values()) {
          connection.send(memberFrame(kind, member));
        }
        if (!this.#hasLeft) this.#channel.admit(connection);
      },
    );
  }

  /** The backlog grows during each wait. `finish` follows its last event with no wait between them. */
  async #sendBacklog(send: (notice: EventNoticeType) => void, finish: () => void): Promise<void> {
    let sent = 0;
    while (!this.#hasLeft) {
      const notice = this.#backlog.events[sent];
      const obstacle = this.#findObstacle();
      if (obstacle) {
        await obstacle;
      } else if (notice) {
        sent++;
        send(notice);
      } else {
        finish();
        return;
      }
    }
  }

  /** What must be awaited before the next event: new rules, or room in the socket's buffer. */
  #findObstacle(): Promise<void> | undefined {
    return this.#connection.refreshing ?? this.#connection.waitForRoom();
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
    if (this.#channel.changeConnectionCount(userKey, 1) > 1) return undefined;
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
      for (let obstacle = this.#findObstacle(); obstacle; obstacle = this.#findObstacle()) {
        await obstacle;
        if (this.#hasLeft) return;
      }
      this.#sendIfAllowed(event, firstSeq + index);
      if (this.#hasLeft) return;
    }
    this.#connection.sendProtocolFrame(positionFrame(position));
  }

  #sendIfAllowed(event: EventType, seq: number | undefined): void {
    const mayGet = createAudienceTest(event, this.#host.logger);
    if (mayGet(this.#connection)) this.#connection.send(eventFrame(event.data, seq));
  }
}
