import type { ProblemType } from "@bannock/exception";
import type { IdentityType } from "@bannock/http";
import type { Context, ServicesType, UntypedInputType } from "@bannock/http/internal";
import type { IPermission } from "@bannock/permission";
import { closings } from "../connections/closings.js";
import type { Connection, ISession } from "../connections/connection.js";
import { errorFrame } from "../frames.js";
import type { Hub } from "../hub.js";
import { type FrameType, userKey } from "../socket-route.js";
import { SessionContext, SocketContext } from "./contexts.js";
import { Visitor } from "./visitor.js";

/** What all of a route's sessions share. */
export type HandlersType = {
  hub: Hub;
  services: ServicesType;
  hasQuerySchema: boolean;
  hasHeaderSchema: boolean;
  /** Whether a step builds the permission. Otherwise it is the app's, built on first use. */
  hasPermissionStep: boolean;
  /** Runs the route's guards again, and gives their refusal, if any. */
  recheck(context: Context): Promise<ProblemType | undefined>;
  open(context: SocketContext): Promise<void>;
  message(context: SocketContext, frame: FrameType): Promise<void>;
  close(context: SocketContext): Promise<void>;
};

/** What the guards made of the upgrade, or of the latest refresh. */
type AdmittedType = {
  readonly user: IdentityType | null;
  readonly params: UntypedInputType;
  /** These two are as the route's schemas gave them, if it has those. */
  readonly queries: UntypedInputType | undefined;
  readonly headers: UntypedInputType | undefined;
  /** What `authorize` loaded. */
  readonly record: unknown;
  /** The latest that was built for this connection. */
  permission: Context["builtPermission"];
};

/** A connection to a socket route, as its controller sees it. */
export class Session implements ISession {
  readonly handlers: HandlersType;
  readonly visitor: Visitor;
  admitted: AdmittedType;
  /** As the URL has them. */
  readonly #parameters: Record<string, string>;

  constructor(handlers: HandlersType, upgrade: Context, parameters: Record<string, string>) {
    this.handlers = handlers;
    this.visitor = new Visitor(upgrade);
    this.admitted = this.#readAdmitted(upgrade);
    this.#parameters = parameters;
  }

  get user(): IdentityType | null {
    return this.admitted.user;
  }

  get permission(): IPermission {
    this.admitted.permission ??= new SessionContext(this).permission;
    return this.admitted.permission as unknown as IPermission;
  }

  open(connection: Connection): Promise<void> {
    return this.handlers.open(new SocketContext(this, connection));
  }

  async message(connection: Connection, frame: FrameType): Promise<void> {
    // A refresh may replace it meanwhile, and must not then get this message's older rules.
    const { admitted } = this;
    const context = new SocketContext(this, connection);
    // Built anew for each message, as for each request.
    context.permission = undefined;
    await this.handlers.message(context, frame);
    // A message may fail before the step, whose permission the app's must not replace.
    if (context.builtPermission || !this.handlers.hasPermissionStep) {
      admitted.permission = context.builtPermission;
    }
  }

  close(connection: Connection): Promise<void> {
    return this.handlers.close(new SocketContext(this, connection));
  }

  async refresh(connection: Connection): Promise<void> {
    const context = this.visitor.replay(this.visitor.url, this.handlers.services, this.#parameters);
    const refusal = await this.handlers.recheck(context);
    const isSameUser = context.user !== null && userKey(context.user.id) === connection.userKey;
    if (refusal && refusal.status !== 401) {
      connection.send(errorFrame(undefined, refusal));
      connection.end([4000 + refusal.status, String(refusal.code)]);
    } else if (refusal || !isSameUser) {
      // The credential of the upgrade is of no more use, but the client may have a newer one.
      connection.end(closings.expired);
    } else {
      this.admitted = this.#readAdmitted(context);
    }
  }

  #readAdmitted(context: Context): AdmittedType {
    const { user, params, record, builtPermission } = context;
    const queries = this.handlers.hasQuerySchema ? context.queries : undefined;
    const headers = this.handlers.hasHeaderSchema ? context.headers : undefined;
    return { user, params, queries, headers, record, permission: builtPermission };
  }
}
