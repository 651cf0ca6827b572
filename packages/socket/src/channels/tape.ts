import type { EventNoticeType, PresenceNoticeType } from "../brokers/broker.js";

/** What happens in a channel while a snapshot of it is on its way from the broker. */
export class Tape {
  readonly events: EventNoticeType[] = [];
  /** The latest change of each user. */
  readonly #changes = new Map<string, PresenceNoticeType>();
  /** Bytes of the events. */
  size = 0;

  add(notice: EventNoticeType | PresenceNoticeType): void {
    if (notice.kind === "event") {
      this.events.push(notice);
      this.size += 100 + notice.event.data.length + (notice.event.subject?.length ?? 0);
    } else this.#changes.set(notice.user, notice);
  }

  /** The members as of now. A change that the snapshot holds already does no harm. */
  bringUpToDate(members: Map<string, string>): Iterable<string> {
    for (const { kind, user, member } of this.#changes.values()) {
      if (kind === "join") members.set(user, member);
      else members.delete(user);
    }
    return members.values();
  }
}
