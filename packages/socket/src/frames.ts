import type { ProblemType } from "@bannock/exception";
import type { PositionType } from "./brokers/broker.js";
import type { MessageIdType } from "./incoming.js";

// `data` and `member` are JSON text already: each is serialised once, however many receive it.

export const RESYNC_FRAME = '{"type":"resync"}';

export function replyFrame(id: MessageIdType, data: string): string {
  return `{"type":"reply",${id === undefined ? "" : `"id":${JSON.stringify(id)},`}"data":${data}}`;
}

export function errorFrame(id: MessageIdType, error: ProblemType): string {
  return JSON.stringify({ type: "error", id, error });
}

export function eventFrame(data: string, seq?: number): string {
  return `{"type":"event",${seq === undefined ? "" : `"seq":${seq},`}"data":${data}}`;
}

export function membersFrame(members: Iterable<string>): string {
  return `{"type":"presence","event":"state","members":[${[...members].join(",")}]}`;
}

export function memberFrame(event: "join" | "leave", member: string): string {
  return `{"type":"presence","event":"${event}","member":${member}}`;
}

export function positionFrame(position: PositionType | undefined): string {
  return JSON.stringify({ type: "position", epoch: position?.epoch, seq: position?.seq });
}

export function heartbeatFrame(intervalMs: number): string {
  return JSON.stringify({ type: "heartbeat", interval: intervalMs });
}
