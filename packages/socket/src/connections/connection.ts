// One socket. It runs its session's `open`, each message and `close` one at a time, and is in one of these states:
//
//   idle        open, with no handler running. It holds no timer or promise.
//   busy        a handler is running, and further frames wait in the inbox.
//   finishing   the app is stopping: it takes no more frames, and closes when those that it has are answered.
//   closed      `socket` is undefined. Frames that still wait are handled, and then `close` runs.
//
// In any of them it may also be "refreshing": its rules are being rebuilt, and no new message is handled until then.

import type { IdentityType } from "@bannock/http";
import type { IPermission } from "@bannock/permission";
import type { PositionType } from "../brokers/broker.js";
import type { SocketLimitsType } from "../limits.js";
import { type OfferType, PROTOCOL } from "../offer.js";
import { type FrameType, type SocketRouteType, userKey } from "../socket-route.js";
import { type ClosingType, closings } from "./closings.js";
import { Inbox } from "./inbox.js";

/** The app's side of one connection. Its handlers never reject. */
export interface ISession {
  readonly user: IdentityType | null;
  readonly permission: IPermission;
  open(connection: Connection): Promise<void>;
  message(connection: Connection, frame: FrameType): Promise<void>;
  close(connection: Connection): Promise<void>;
  /** Passes the guards again and takes the new rules, or ends the connection. It may run beside a handler. */
  refresh(connection: Connection): Promise<void>;
}

export type ConnectionOwnerType = {
  readonly limits: SocketLimitsType;
  /** Ends its subscription. It never rejects. */
  leave(connection: Connection): Promise<void>;
  /** After its `close` hook. */
  release(connection: Connection): void;
};

export type AdmissionType = {
  route: SocketRouteType;
  channelKey: string;
  session: ISession;
  offer: OfferType;
  expiresAt: number | undefined;
};

export class Connection {
  readonly route: SocketRouteType;
  readonly channelKey: string;
  readonly session: ISession;
  /** Undefined for a guest. */
  readonly userKey: string | undefined;
  /** Milliseconds since 1970. */
  readonly expiresAt: number | undefined;
  /** Whether it asked for positions and heartbeat frames. */
  readonly speaksProtocol: boolean;
  /** Where its first subscription starts. */
  resume: PositionType | undefined;
  /** Names it in `exceptSelf`. Given by the client, or made on first use. */
  client: string | undefined;
  /** True from the start of `subscribe`. */
  isInChannel = false;
  /** Whether it has answered the last ping. */
  isAlive = true;
  /** Set while its rules are being rebuilt. */
  refreshing: Promise<void> | undefined;
  /** Undefined once closed. */
  socket: Bun.ServerWebSocket<unknown> | undefined;
  readonly #owner: ConnectionOwnerType;
  readonly #inbox = new Inbox();
  #isBusy = false;
  #isFinishing = false;
  #wantsRefresh = false;
  #leaving: Promise<void> | undefined;
  #onDrain: (() => void) | undefined;

  constructor(owner: ConnectionOwnerType, { route, channelKey, session, offer, expiresAt }: AdmissionType) {
    this.#owner = owner;
    this.route = route;
    this.channelKey = channelKey;
    this.session = session;
    this.userKey = session.user ? userKey(session.user.id) : undefined;
    this.expiresAt = expiresAt;
    this.speaksProtocol = offer.protocols.includes(PROTOCOL);
    this.resume = offer.resume;
    this.client = offer.client;
  }

  send(frame: string): void {
    this.socket?.send(frame);
  }

  /** Sends a frame that only a client of the `bannock` subprotocol expects. */
  sendProtocolFrame(frame: string): void {
    if (this.speaksProtocol) this.send(frame);
  }

  /** While half the buffer is in use: a promise that it has emptied, or that the socket has closed. */
  waitForRoom(): Promise<void> | undefined {
    if ((this.socket?.getBufferedAmount() ?? 0) <= this.#owner.limits.socketBuffer / 2) return undefined;
    return new Promise((resolve) => {
      // An earlier wait belongs to a subscription that has ended.
      this.#onDrain?.();
      this.#onDrain = resolve;
    });
  }

  /** Closes from our side. Messages that still wait are dropped: the client may no longer be allowed. */
  end([code, reason]: ClosingType): void {
    this.#inbox.clear();
    this.socket?.close(code, reason);
  }

  /** Takes no more messages, and closes with 1001 once those it has are answered. */
  finish(): void {
    this.#isFinishing = true;
    if (!this.#isBusy) this.end(closings.stopping);
  }

  /** One that is asked for during another runs after it, since the first may have read the old rights. */
  refresh(): void {
    this.#wantsRefresh = true;
    this.refreshing ??= this.#refreshWhileWanted();
  }

  opened(socket: Bun.ServerWebSocket<unknown>): void {
    this.socket = socket;
    void this.#work(true);
  }

  received(frame: FrameType): void {
    if (!this.socket || this.#isFinishing) return;
    this.isAlive = true;
    const size = Buffer.byteLength(frame);
    if (size > this.route.frameLimit) {
      this.end(closings.tooLarge);
      return;
    }
    const isAccepted = this.#inbox.add(frame, size, this.#owner.limits);
    if (isAccepted) void this.#work();
    else this.end(closings.tooMany);
  }

  drained(): void {
    if (!this.#onDrain || this.socket?.getBufferedAmount()) return;
    this.#onDrain();
    this.#onDrain = undefined;
  }

  closed(): void {
    this.socket = undefined;
    this.drained();
    this.#leaving = this.#owner.leave(this);
    void this.#work();
  }

  async #refreshWhileWanted(): Promise<void> {
    while (this.#wantsRefresh) {
      this.#wantsRefresh = false;
      await this.session.refresh(this).catch(() => this.end(closings.outOfStep));
    }
    this.refreshing = undefined;
  }

  async #work(opens = false): Promise<void> {
    if (this.#isBusy) return;
    this.#isBusy = true;
    if (opens) await this.session.open(this);
    while (true) {
      while (this.refreshing) await this.refreshing;
      const frame = this.#inbox.take();
      if (frame === undefined) break;
      if (this.expiresAt !== undefined && this.expiresAt <= Date.now()) this.end(closings.expired);
      else await this.session.message(this, frame);
    }
    if (this.#isFinishing) this.end(closings.stopping);
    if (this.socket) {
      this.#isBusy = false;
      return;
    }
    await this.#leaving;
    await this.session.close(this);
    this.#owner.release(this);
  }
}
