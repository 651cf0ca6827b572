import type { EventType, NoticeType } from "../broker.js";

// A notice in the stream is text, with one field on each line. The scripts write the same layouts:
//
//   event        channel, epoch, seq, except, subject, data   (epoch and seq are empty without a history)
//   join, leave  channel, user, member
//   disconnect   user
//   signals      node, a JSON list

export function encodeEvent({ except = "", subject = "", data }: EventType): string {
  return `${encodeURIComponent(except)}\n${subject}\n${data}`;
}

export function decodeEvent([except, subject, data = ""]: readonly string[]): EventType {
  return { except: except ? decodeURIComponent(except) : undefined, subject: subject || undefined, data };
}

export function encodeUnnumberedEvent(channel: string, event: EventType): string {
  return `event\n${channel}\n\n\n${encodeEvent(event)}`;
}

/** Undefined for a kind that only a later release knows. */
export function decodeNotice(text: string): NoticeType | undefined {
  const [kind, first = "", second = "", third = "", ...rest] = text.split("\n");
  if (kind === "disconnect") return { kind, user: first };
  if (kind === "signals") return { kind, node: first, signals: JSON.parse(second) };
  if (kind === "join" || kind === "leave") return { kind, channel: first, user: second, member: third };
  if (kind !== "event") return undefined;
  const position = second ? { epoch: second, seq: Number(third) } : undefined;
  return { kind, channel: first, position, event: decodeEvent(rest) };
}
