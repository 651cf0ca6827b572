// A broker joins the nodes of an app. A "notice" is one message between them: an event for a channel, a member who
// joins or leaves, an order about a user, or signals. The node that sends a notice gets it back like any other node.

/** A place in a channel's numbering. `seq` counts from 1 within an epoch; a new history has a new epoch. */
export type PositionType = { epoch: string; seq: number };

export type EventType = {
  /** JSON text. */
  data: string;
  /** The packed record that a receiver must be allowed to read. */
  subject?: string | undefined;
  /** The client that must not get it. */
  except?: string | undefined;
};

export type EventNoticeType = { kind: "event"; channel: string; event: EventType; position?: PositionType };

/** `user` tells members apart; `member` is the JSON text that clients see. */
export type PresenceNoticeType = { kind: "join" | "leave"; channel: string; user: string; member: string };

/** A record was made, changed or deleted. Its states are packed subjects; a new one has no `before`. */
export type ChangeSignalType = {
  type: "change";
  /** The names of its type. */
  subjects: string[];
  before?: string | undefined;
  after?: string | undefined;
  /** Whether the sender has cleared the caches of those subjects. A worker may not know the routes that have one. */
  isCleared: boolean;
  /** How long ago `before` was loaded, if the kit loaded it. */
  tookMs?: number;
};

/** Nodes of different releases read each other's signals, and ignore a type that they do not know. */
export type SignalType =
  | ChangeSignalType
  /** Every query of these routes, and of these subjects' routes, is stale. */
  | { type: "stale"; routes: string[]; subjects: string[] }
  | { type: "refresh"; user: string }
  /** Signals of any type may have been lost. */
  | { type: "lost" }
  | { type: "goodbye" };

export type SignalNoticeType = { kind: "signals"; node: string; signals: SignalType[] };

export type NoticeType =
  EventNoticeType | PresenceNoticeType | SignalNoticeType | { kind: "disconnect"; user: string };

/** A channel's latest position, and the events up to it, unless some of those asked for are gone. */
export type ReplayType = { position: PositionType; missed: EventType[] | undefined };

export interface IBrokerListener {
  /** Every node gets every notice once, and all get them in the same order. */
  receive(notice: NoticeType): void;
  /** The broker starts from nothing: histories and members are gone, and its last events may be. */
  restart(): void;
  /** This node missed notices that the others got. */
  fallBehind(): void;
}

/**
 * Carries notices between nodes, and holds histories and members. When a promise resolves, this node's
 * listener has had every notice up to the moment of that operation.
 */
export interface IBroker {
  readonly isReady: boolean;
  /** Whether there may be other nodes. */
  readonly isShared: boolean;
  open(listener: IBrokerListener): Promise<void>;
  /** With a `history` above 0, numbers the event and keeps that many. */
  publish(channel: string, event: EventType, history: number): Promise<void>;
  disconnect(user: string): Promise<void>;
  /** `signals` is a JSON list. Unlike the others, it does not wait for this node's own listener. */
  signal(node: string, signals: string): Promise<void>;
  replay(channel: string, since: PositionType | undefined): Promise<ReplayType>;
  /** Keeps the numbering of channels that have subscribers, and forgets what is too old. */
  keep(channels: readonly string[]): Promise<void>;
  /** For a user's first connection to the channel on this node. */
  join(channel: string, user: string, member: string): Promise<void>;
  /** For the last. It never rejects: what cannot be told now is told later. */
  leave(channel: string, user: string): Promise<void>;
  /** By user. */
  members(channel: string): Promise<Map<string, string>>;
  close(): Promise<void>;
}

export function newEpoch(): string {
  return crypto.getRandomValues(Buffer.alloc(8)).toString("hex");
}
