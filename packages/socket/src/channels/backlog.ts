import type { EventNoticeType, PresenceNoticeType } from "../brokers/broker.js";

/** What an event costs beside its text. */
const EVENT_OVERHEAD_BYTES = 100;

/** What happens in a channel while a connection cannot be sent it yet. */
export class Backlog {
  readonly events: EventNoticeType[] = [];
  /** The latest join or leave of each user. */
  readonly presenceChanges = new Map<string, PresenceNoticeType>();
  /** Bytes of the events. */
  size = 0;

  add(notice: EventNoticeType | PresenceNoticeType): void {
    if (notice.kind !== "event") {
      this.presenceChanges.set(notice.user, notice);
      return;
    }
    const { data, subject = "" } = notice.event;
    this.events.push(notice);
    this.size += EVENT_OVERHEAD_BYTES + data.length + subject.length;
  }

  /** Applies the joins and leaves to the broker's list. One that the list holds already does no harm. */
  updateMembers(members: Map<string, string>): Iterable<string> {
    for (const { kind, user, member } of this.presenceChanges.values()) {
      if (kind === "join") members.set(user, member);
      else members.delete(user);
    }
    return members.values();
  }
}
