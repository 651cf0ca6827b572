import type { ProblemType } from "@bannock/exception";

type TextType = string | null | undefined;

export type SocketOptionsType = {
  /** Reaches `authenticate` as a bearer header, and stays out of the URL. A function is asked at each connect. */
  token?: TextType | (() => TextType | Promise<TextType>);
  /** The language of replies and errors. A function is asked for each message. */
  lang?: TextType | (() => TextType);
  /** For the upgrade request, in Bun and Node. Browsers cannot send any. */
  headers?: Readonly<Record<string, string>>;
  /** Milliseconds that `request` waits. Defaults to 10,000. */
  timeout?: number;
  /** Messages that may wait for the connection to open. Defaults to 1,000. */
  maxQueue?: number;
  /** The wait doubles from `minDelay` (250 ms) to `maxDelay` (10,000 ms), less a random part of up to half. */
  reconnect?: boolean | { minDelay?: number; maxDelay?: number };
};

/** `closed` is final. */
export type SocketStatusType = "connecting" | "open" | "reconnecting" | "closed";

export type SocketCloseType = { code: number; reason: string; willReconnect: boolean };

/** A user in a channel: the id, and the fields that the route's `presence` lists. */
export type SocketMemberType = { id: string | number; [field: string]: unknown };

export type PresenceChangeType =
  { event: "state"; members: SocketMemberType[] } | { event: "join" | "leave"; member: SocketMemberType };

export type FrameType =
  | { type: "reply"; id?: number; data: unknown }
  | { type: "error"; id?: number; error: ProblemType }
  | { type: "event"; seq?: number; data: unknown }
  | ({ type: "presence" } & PresenceChangeType)
  | { type: "resync" }
  | { type: "position"; epoch?: string; seq?: number }
  | { type: "heartbeat"; interval: number };
