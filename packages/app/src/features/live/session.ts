import type { WatchMessageType } from "@bannock/common/live";
import { Exception, type ProblemType } from "@bannock/exception";
import type { IdentityType, ILogger } from "@bannock/http";
import { type Context, refusal } from "@bannock/http/internal";
import { type IPermission, Permission } from "@bannock/permission";
import {
  type Connection,
  errorFrame,
  type FrameType,
  type ISession,
  readFrame,
  replyFrame,
  Visitor,
} from "@bannock/socket/internal";
import { isLasting, type LiveRoute } from "./live-route.js";
import { readMessage } from "./messages.js";
import { tagUser } from "./user-tag.js";
import { sendEvent, Watch } from "./watch.js";

/** What all live connections of a node share. */
export type LiveAppType = {
  routes: ReadonlyMap<string, LiveRoute>;
  /** Of all routes, live or not. */
  routeNames: ReadonlySet<string>;
  sessions: Set<LiveSession>;
  limits: { watches: number; depth: number };
  logger: ILogger;
};

/** One client's connection, and its watches. */
export class LiveSession implements ISession {
  readonly user: IdentityType | null;
  readonly #app: LiveAppType;
  readonly #visitor: Visitor;
  /** By the client's own numbers. */
  readonly #watches = new Map<number, Watch>();

  constructor(app: LiveAppType, upgrade: Context) {
    this.user = upgrade.user;
    this.#app = app;
    this.#visitor = new Visitor(upgrade);
  }

  /** Each watch has its own rules. The connection has none, so no channel's event would be for it. */
  get permission(): IPermission {
    return new Permission();
  }

  async open(connection: Connection): Promise<void> {
    this.#app.sessions.add(this);
    sendEvent(connection, { user: tagUser(this.user) });
  }

  async message(connection: Connection, frame: FrameType): Promise<void> {
    // Nobody is left to hear the answer.
    if (!connection.socket) return;
    const { id, payload, error: unreadable } = readFrame(frame, this.#app.limits.depth);
    let problem: ProblemType | undefined;
    try {
      if (unreadable) throw unreadable;
      const message = readMessage(payload);
      if ("unwatch" in message) this.#stop(message.unwatch);
      else problem = await this.#start(message, connection);
    } catch (error) {
      problem = this.#describe(error);
    }
    if (problem) connection.send(errorFrame(id, problem));
    else if (id !== undefined) connection.send(replyFrame(id, "null"));
  }

  async close(): Promise<void> {
    this.#app.sessions.delete(this);
    for (const id of this.#watches.keys()) this.#stop(id);
  }

  /** One watch at a time, since a lost signal has every connection do this at once. */
  async refresh(): Promise<void> {
    const watches = [...this.#watches.values()];
    for (const watch of watches) watch.dropRules();
    for (const watch of watches) await watch.refresh();
  }

  async #start(message: WatchMessageType, connection: Connection): Promise<ProblemType | undefined> {
    const id = message.watch;
    this.#stop(id);
    const route = this.#findRoute(message.route);
    const limit = this.#app.limits.watches;
    if (this.#watches.size >= limit) {
      throw new Exception(`A connection may watch ${limit} queries. Stop some, or raise limits.watches.`, {
        status: 429,
        code: "E_TOO_MANY_WATCHES",
        data: { limit },
      });
    }
    const watch = new Watch(id, route, route.describeRequest(message), connection, this.#visitor);
    this.#watches.set(id, watch);
    const problem = await watch.start();
    if (problem && !isLasting(problem)) this.#stop(id);
    return problem;
  }

  #stop(id: number): void {
    this.#watches.get(id)?.stop();
    this.#watches.delete(id);
  }

  #findRoute(name: string): LiveRoute {
    const route = this.#app.routes.get(name);
    if (route) return route;
    if (!this.#app.routeNames.has(name)) {
      throw new Exception("No route has this name.", { status: 404, code: "E_ROUTE_NOT_FOUND" });
    }
    throw new Exception(`The route "${name}" is not live. Give it live: true.`, {
      status: 400,
      code: "E_NOT_LIVE",
    });
  }

  #describe(error: unknown): ProblemType {
    if (error instanceof Exception && error.expose) return error.toProblem();
    this.#app.logger.error({ err: error }, "A watch failed");
    return refusal("E_INTERNAL_SERVER_ERROR").toProblem();
  }
}
