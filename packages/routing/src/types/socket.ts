import type { ContextType, IResponse, IResponseBuilder } from "@bannock/http";
import type { PartOf } from "@bannock/http/internal";

/** A user in a channel: the id, and the fields that the route's `presence` lists. */
export type MemberType = { id: string | number; [field: string]: unknown };

export type PublishOptionsType = {
  /** Leaves out the connection that publishes. */
  exceptSelf?: boolean;
  /** A record, as `subject()` gives it. Only those whose permission can `read` it get the event. */
  subject?: object | string;
};

/** `context.channel`: the connection's route with its parameter values. */
export interface IChannel<Event = unknown> {
  /** Starts events, presence and replay for this connection. */
  subscribe(): Promise<void>;
  unsubscribe(): Promise<void>;
  isSubscribed(): boolean;
  /** Sends an event to this connection alone. */
  send(response: IResponse<Event>): Promise<void>;
  /**
   * Sends an event to every subscriber, on every node.
   *
   * @example
   * await context.channel.publish(context.response.json({ text }), { exceptSelf: true });
   */
  publish(response: IResponse<Event>, options?: PublishOptionsType): Promise<void>;
  /** Ends the connection, and drops its messages that still wait. The code defaults to 1000. */
  close(code?: number, reason?: string): void;
  /** Who is subscribed, on a route with `presence`. */
  members(): Promise<MemberType[]>;
}

export type EventOf<Config> = PartOf<Config, "event", PartOf<Config, "response", unknown>>;

/**
 * What a socket controller gets. `Config` is a route's config (`typeof route`), or its data types written out.
 * In `open` and `close` there is no payload.
 */
export interface SocketContextType<Config = unknown, Code extends string = string>
  extends Omit<ContextType<Config>, "response"> {
  readonly response: IResponseBuilder<PartOf<Config, "response", unknown> | EventOf<Config>, unknown, Code>;
  readonly channel: IChannel<EventOf<Config>>;
}
