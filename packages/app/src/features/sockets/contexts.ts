import { Context } from "@bannock/http/internal";
import type { IChannel } from "@bannock/socket";
import { ChannelHandle, type Connection } from "@bannock/socket/internal";
import type { Session } from "./session.js";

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
export class SessionContext extends Context {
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

  override get rawBody(): Context["rawBody"] {
    return async () => new Uint8Array();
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
