// What the two ends of a live query agree on. docs/socket-protocol.md describes it, since it is part of the release.

/** Below the app's root, and below its prefix too. */
export const LIVE_PATH = "/_bannock/live";

/** On a live route's answers: a short tag of the user. It shows a client that its socket is still someone else's. */
export const USER_TAG_HEADER = "x-live-user";

/** `watch` is a number of the client's choosing. `params` and `query` are as a URL would carry them. */
export type WatchMessageType = {
  watch: number;
  route: string;
  params?: Record<string, string>;
  query?: string;
  headers?: Record<string, string>;
};

export type LiveMessageType = WatchMessageType | { unwatch: number };

export type LiveEventType<Problem> =
  { user: string } | { stale: number } | { refused: number; error: Problem };
