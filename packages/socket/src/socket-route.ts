import type { IdentityType } from "@bannock/http";
import type { IPermission } from "@bannock/permission";
import type { Connection } from "./connections/connection.js";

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

/** The app's side of one connection. Its handlers never reject. */
export interface ISession {
  readonly user: IdentityType | null;
  readonly permission: IPermission;
  open(connection: Connection): Promise<void>;
  message(connection: Connection, frame: FrameType): Promise<void>;
  close(connection: Connection): Promise<void>;
}

/** 7 and "7" are one user. As JSON, an id holds no line break. */
export function userKey(id: IdentityType["id"]): string {
  return JSON.stringify(String(id));
}
