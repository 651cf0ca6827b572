import { Context, type ServicesType } from "@bannock/http/internal";

const HANDSHAKE_HEADER = /^(connection|upgrade|sec-websocket-.*)$/;

/** A request that the kit makes up in a visitor's name. No socket of the server belongs to it. */
class ReplayedContext extends Context {
  readonly #client: Context["client"];

  constructor(request: Request, visitor: Visitor, services: ServicesType, params: Record<string, string>) {
    super(request, visitor.server, services, { ...params });
    this.#client = visitor.client;
  }

  override get client(): Context["client"] {
    return this.#client;
  }
}

/** Who opened a connection: a few strings of its upgrade, since the request itself is too large to keep. */
export class Visitor {
  readonly url: string;
  readonly client: Context["client"];
  readonly server: Bun.Server<unknown>;
  /** As JSON. */
  readonly #headers: string;

  constructor(upgrade: Context) {
    this.url = upgrade.original.url;
    this.client = upgrade.client;
    this.server = upgrade.server;
    this.#headers = JSON.stringify([...upgrade.header].filter(([name]) => !HANDSHAKE_HEADER.test(name)));
  }

  readHeaders(): Headers {
    return new Headers(JSON.parse(this.#headers));
  }

  /** The context of a GET of `target` with this visitor's address and credentials, for a route's guards to judge. */
  replay(
    target: string,
    services: ServicesType,
    params: Record<string, string>,
    headers: Headers = this.readHeaders(),
  ): Context {
    const { href } = new URL(target, URL.parse(this.url) ?? "http://localhost");
    return new ReplayedContext(new Request(href, { headers }), this, services, params);
  }
}
