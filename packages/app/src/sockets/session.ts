import type { IdentityType } from "@bannock/http";
import { Context, type ServicesType, type UntypedInputType } from "@bannock/http/internal";
import type { IPermission } from "@bannock/permission";
import type { IChannel } from "@bannock/socket";
import {
  ChannelHandle,
  type Connection,
  type FrameType,
  type Hub,
  type ISession,
} from "@bannock/socket/internal";

/** What all of a route's sessions share. */
export type HandlersType = {
  hub: Hub;
  services: ServicesType;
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
    return this.builtPermission as IPermission;
  }

  open(connection: Connection): Promise<void> {
    return this.handlers.open(new SocketContext(this, connection));
  }

  async message(connection: Connection, frame: FrameType): Promise<void> {
    const context = new SocketContext(this, connection);
    // Built anew for each message, as for each request.
    context.permission = undefined;
    await this.handlers.message(context, frame);
    this.builtPermission = context.builtPermission ?? this.builtPermission;
  }

  close(connection: Connection): Promise<void> {
    return this.handlers.close(new SocketContext(this, connection));
  }
}

/** The part of a `Request` that a context reads. Most messages never ask for a header. */
class PastRequest {
  readonly method = "GET";
  readonly url: string;
  readonly #session: Session;
  #headers: Headers | undefined;

  constructor(session: Session, url: string) {
    this.#session = session;
    this.url = url;
  }

  get headers(): Headers {
    this.#headers ??= new Headers(JSON.parse(this.#session.headers));
    return this.#headers;
  }
}

/** A context that sees the upgrade request and its user. */
class SessionContext extends Context {
  readonly #session: Session;
  #request: Request | undefined;

  constructor(session: Session, url = session.url) {
    const { hub, services } = session.handlers;
    const request = new PastRequest(session, url) as unknown as Request;
    super(request, hub.server as Bun.Server<unknown>, services, { ...session.params });
    this.#session = session;
    this.user = session.user as Context["user"];
    this.permission = session.builtPermission;
    if (session.queries) this.queries = { ...session.queries };
  }

  override get client(): Context["client"] {
    return this.#session.client;
  }

  override get request(): Request {
    this.#request ??= new Request(new URL(this.original.url, "http://localhost").href, {
      headers: this.header,
    });
    return this.#request;
  }

  override async rawBody(): Promise<Uint8Array> {
    return new Uint8Array();
  }

  /** A frame's `lang` stands where `?lang=` does in a request. */
  askForLanguage(tag: string): void {
    this.language = new SessionContext(this.#session, `/?lang=${tag}`).useLanguage();
  }
}

/** The context of one `open`, message or `close`. */
export class SocketContext extends SessionContext {
  readonly connection: Connection;
  readonly channel: IChannel;

  constructor(session: Session, connection: Connection) {
    super(session);
    this.connection = connection;
    this.channel = new ChannelHandle(session.handlers.hub, connection);
    if (connection.expiresAt !== undefined) this.credentialExpiresAt = new Date(connection.expiresAt);
  }
}
