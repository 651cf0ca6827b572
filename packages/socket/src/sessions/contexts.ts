import { Context } from "@bannock/http/internal";
import type { IChannel } from "@bannock/routing/internal";
import { ChannelHandle } from "../channels/channel-handle.js";
import type { Connection } from "../connections/connection.js";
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
    this.#headers ??= this.#session.visitor.readHeaders();
    return this.#headers;
  }
}

/** A context that sees the upgrade request and its user. */
export class SessionContext extends Context {
  readonly #session: Session;
  #request: Request | undefined;

  constructor(session: Session, url = session.visitor.url) {
    const { user, params, queries, headers, record, permission } = session.admitted;
    const request = new PastRequest(session, url) as unknown as Request;
    super(request, session.visitor.server, session.handlers.services, { ...params });
    this.#session = session;
    this.user = user as Context["user"];
    this.record = record;
    this.permission = permission;
    if (queries) this.queries = { ...queries };
    if (headers) this.headers = { ...headers };
  }

  override get client(): Context["client"] {
    return this.#session.visitor.client;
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
