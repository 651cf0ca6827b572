import type { TokenType } from "@bannock/container";
import type { UserType } from "@bannock/http";
import type { AuthenticateType } from "../core/options.js";
import { App, type IApp } from "../create-app.js";
import type { AppOptionsType } from "../options.js";

export type TestClientOptionsType = Omit<AppOptionsType, "router" | "controllers" | "prefix"> & {
  /** Stand-ins for injected services, for this client's server alone. */
  replace?: readonly (readonly [token: TokenType, value: unknown])[];
};

export type TestRequestType = RequestInit & {
  /** A body to send as JSON. */
  json?: unknown;
};

type SendType = (path: string, request?: TestRequestType) => Promise<Response>;

export interface ITestClient
  extends Record<"get" | "head" | "post" | "put" | "patch" | "delete" | "options", SendType> {
  readonly url: URL;
  /** What makes a request this client's user: give them to a generated client or a WebSocket. */
  readonly headers: Readonly<Record<string, string>>;
  /** A client of the same server, whose requests skip `authenticate` and come from `user`. */
  as(user: UserType): ITestClient;
  /** Gives a service as the controllers get it. */
  resolve<Value>(token: TokenType<Value>): Value;
  stop(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}

/** Its value is a random ticket, and only a test client's own server reads it. */
const TICKET_HEADER = "x-bannock-test-user";

function sender(url: URL, method: string, ownHeaders: Record<string, string>): SendType {
  return (path, { json, ...request } = {}) => {
    const headers = new Headers(request.headers);
    for (const [name, value] of Object.entries(ownHeaders)) headers.set(name, value);
    if (json !== undefined && !headers.has("content-type")) headers.set("content-type", "application/json");
    const body = json === undefined ? request.body : JSON.stringify(json);
    // Joined as text, so that no path, not even `//host`, leads away from the test server.
    return fetch(`${url.origin}/${path.replace(/^\//, "")}`, {
      redirect: "manual",
      ...request,
      method,
      headers,
      body,
    });
  };
}

/**
 * Serves a copy of `app` on a free loopback port, and sends it real requests. Other options replace the app's.
 *
 * @example
 * await using client = await createTestClient(app, { replace: [[Mailer, fakeMailer]] });
 * const response = await client.as({ id: 1 }).post("/api/notes", { json: { text: "Hi" } });
 */
export async function createTestClient(
  app: IApp,
  { replace = [], ...changes }: TestClientOptionsType = {},
): Promise<ITestClient> {
  const { options: original, container, servedRouter: router, prefix, env } = app as App;
  const options = { ...original, env, router, prefix, ...changes };
  const users = new Map<string | null, UserType>();
  const authenticate: AuthenticateType = (context) =>
    users.get(context.header.get(TICKET_HEADER)) ?? options.authenticate?.(context);
  const copy = new App({ ...options, authenticate }, container);
  for (const [token, value] of replace) copy.container.registerInstance(token, value);
  const { url, stop } = await copy.listen({ port: 0, hostname: "127.0.0.1", signals: false });

  const clientWith = (headers: Record<string, string>): ITestClient => ({
    url,
    headers,
    get: sender(url, "GET", headers),
    head: sender(url, "HEAD", headers),
    post: sender(url, "POST", headers),
    put: sender(url, "PUT", headers),
    patch: sender(url, "PATCH", headers),
    delete: sender(url, "DELETE", headers),
    options: sender(url, "OPTIONS", headers),
    as(user) {
      const ticket = crypto.randomUUID();
      users.set(ticket, user);
      return clientWith({ [TICKET_HEADER]: ticket });
    },
    resolve: (token) => copy.container.resolve(token),
    stop,
    [Symbol.asyncDispose]: stop,
  });
  return clientWith({});
}
