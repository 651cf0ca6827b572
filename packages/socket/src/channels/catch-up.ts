import type { EventType, ReplayType } from "../brokers/broker.js";
import { closings } from "../connections/closings.js";
import type { Connection } from "../connections/connection.js";
import { eventFrame, membersFrame, positionFrame, RESYNC_FRAME } from "../frames.js";
import { audienceOf } from "./audience.js";
import type { Channel, ChannelHostType, JoinerType } from "./channel.js";

function memberOf({ session, route }: Connection): string {
  const user = session.user as Record<string, unknown>;
  const shown = Object.fromEntries(["id", ...(route.presence ?? [])].map((field) => [field, user[field]]));
  return JSON.stringify(shown, (_, value) => (typeof value === "bigint" ? String(value) : value));
}

function askBroker(
  connection: Connection,
  channel: Channel,
  { broker }: ChannelHostType,
): Promise<[unknown, Map<string, string> | undefined, ReplayType | undefined]> {
  const { key, route } = channel;
  const { userKey, resume } = connection;
  connection.resume = undefined;
  const isNewHere = route.presence && userKey && channel.countTabs(userKey, 1) === 1;
  return Promise.all([
    isNewHere && broker.join(key, userKey, memberOf(connection)),
    route.presence && broker.members(key),
    route.history > 0 ? broker.replay(key, resume) : undefined,
  ]);
}

/**
 * Sends a new subscriber what it missed and who is here, then lets it join the live fan-out. What arrives
 * meanwhile is on its tape, and nothing is awaited between the tape's end and the admission.
 */
export async function catchUp(
  connection: Connection,
  channel: Channel,
  joiner: JoinerType,
  host: ChannelHostType,
): Promise<void> {
  const hasLeft = (): boolean => channel.joinerOf(connection) !== joiner;
  const offer = (event: EventType, seq: number | undefined): Promise<void> | undefined => {
    if (audienceOf(event, host.logger)(connection)) connection.send(eventFrame(event.data, seq));
    return connection.roomToSend();
  };
  const [, members, replay] = await askBroker(connection, channel, host);
  if (hasLeft()) return;
  if (replay) {
    const { position, missed } = replay;
    if (!missed) connection.send(RESYNC_FRAME);
    let seq = position.seq - (missed?.length ?? 0);
    for (const event of missed ?? []) {
      const full = offer(event, ++seq);
      if (full) await full;
      if (hasLeft()) return;
    }
    connection.inform(positionFrame(position));
  }
  for (const { event, position } of joiner.tape.events) {
    if (replay && position) {
      // The history was dropped just now, and nothing says whether before the snapshot or after it.
      if (position.epoch !== replay.position.epoch) return connection.end(closings.outOfStep);
      if (position.seq <= replay.position.seq) continue;
    }
    const full = offer(event, position?.seq);
    if (full) await full;
    if (hasLeft()) return;
  }
  if (members) connection.send(membersFrame(joiner.tape.bringUpToDate(members)));
  if (hasLeft()) return;
  channel.position ??= replay?.position;
  channel.admit(connection);
}
