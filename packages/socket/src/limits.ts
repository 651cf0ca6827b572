export type SocketLimitsType = {
  /** Bytes of one incoming socket frame. */
  frame: number;
  /** Messages a second that one connection may keep sending. */
  messageRate: number;
  /** Messages that it may send at once, before `messageRate` applies. */
  messageBurst: number;
  /** Its messages that may wait for their handler. */
  messageQueue: number;
  /** Bytes that may wait for one connection, in each direction. */
  socketBuffer: number;
  /** Seconds between heartbeats. At most 240. */
  heartbeat: number;
  /** Seconds that an event, or a channel without subscribers, stays in the history. */
  historyAge: number;
  /** Channels that have a history. The least recently used goes first. */
  historyChannels: number;
  /** Bytes of all histories together. */
  historySize: number;
  /** Seconds after which the members of a silent node leave. */
  presenceTimeout: number;
};

export const defaultSocketLimits: SocketLimitsType = {
  frame: 1024 * 1024,
  messageRate: 200,
  messageBurst: 2000,
  messageQueue: 1024,
  socketBuffer: 8 * 1024 * 1024,
  heartbeat: 25,
  historyAge: 600,
  historyChannels: 10_000,
  historySize: 64 * 1024 * 1024,
  presenceTimeout: 15,
};
