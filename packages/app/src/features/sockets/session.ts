import type { IdentityType } from "@bannock/http";
import type { Context, ServicesType, UntypedInputType } from "@bannock/http/internal";
import type { IPermission } from "@bannock/permission";
import type { Connection, FrameType, Hub, ISession } from "@bannock/socket/internal";
import { SessionContext, SocketContext } from "./contexts.js";

/** What all of a route's sessions share. */
export type HandlersType = {
  hub: Hub;
  services: ServicesType;
  /** Whether a step builds the permission. Otherwise it is the app's, built on first use. */
  hasPermissionStep: boolean;
  open(context: SocketContext): Promise<void>;
  message(context: SocketContext, frame: FrameType): Promise<void>;
  close(context: SocketContext): Promise<void>;
};

const HANDSHAKE_HEADER = /^(connection|upgrade|sec-websocket-.*)$/;

/** What a connection keeps of its upgrade: a few strings, not the request. */
export class Session implements ISession {
  readonly handlers: HandlersType;
  readonly url: string;
  /** As JSON. */
  readonly headers: string;
  readonly client: Context["client"];
  readonly params: UntypedInputType;
  /** As the route's schema gave them, if it has one. */
  readonly queries: UntypedInputType | undefined;
  readonly user: IdentityType | null;
  /** The latest that was built for this connection. */
  builtPermission: Context["builtPermission"];

  constructor(handlers: HandlersType, upgrade: Context, hasQuerySchema: boolean) {
    this.handlers = handlers;
    this.url = upgrade.original.url;
    this.headers = JSON.stringify([...upgrade.header].filter(([name]) => !HANDSHAKE_HEADER.test(name)));
    this.client = upgrade.client;
    this.params = upgrade.params;
    this.queries = hasQuerySchema ? upgrade.queries : undefined;
    this.user = upgrade.user;
    this.builtPermission = upgrade.builtPermission;
  }

  get permission(): IPermission {
    this.builtPermission ??= new SessionContext(this).permission;
    return this.builtPermission as unknown as IPermission;
  }

  open(connection: Connection): Promise<void> {
    return this.handlers.open(new SocketContext(this, connection));
  }

  async message(connection: Connection, frame: FrameType): Promise<void> {
    const context = new SocketContext(this, connection);
    // Built anew for each message, as for each request.
    context.permission = undefined;
    await this.handlers.message(context, frame);
    // A message may fail before the step, whose permission the app's must not replace.
    if (context.builtPermission || !this.handlers.hasPermissionStep)
      this.builtPermission = context.builtPermission;
  }

  close(connection: Connection): Promise<void> {
    return this.handlers.close(new SocketContext(this, connection));
  }
}
