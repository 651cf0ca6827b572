import type { IdentityType } from "@bannock/http";

export type FrameType = string | Uint8Array;

/** What all connections of a route share. */
export type SocketRouteType = {
  readonly name: string;
  readonly history: number;
  /** The user's fields that members see; undefined without presence. */
  readonly presence: readonly string[] | undefined;
  readonly frameLimit: number;
  /** The JSON text of an event, checked and stripped. */
  eventText(answer: unknown): string | Promise<string>;
  /** The channel that a URL with these parameters belongs to. */
  channelOf(params: unknown): string | Promise<string>;
};

/** 7 and "7" are one user. As JSON, an id holds no line break. */
export function userKey(id: IdentityType["id"]): string {
  return JSON.stringify(String(id));
}
