import type { WatchMessageType } from "@bannock/common/live";
import { encodeParameter, parameterFault } from "@bannock/common/url";
import { Exception, type ProblemType } from "@bannock/exception";
import type { ILogger } from "@bannock/http";
import type { Context, ServicesType } from "@bannock/http/internal";
import type { IPermission } from "@bannock/permission";
import { parameterKeys, readAuthorization, segmentsOf } from "@bannock/routing/internal";
import type { Visitor } from "@bannock/socket/internal";
import { toJsonSchema } from "@bannock/validation/internal";
import { servicesFor } from "../../core/endpoint.js";
import type { PipelineType } from "../../core/feature.js";
import type { MountedRouteType } from "../../core/runtime.js";
import type { CheckType, SocketServerType } from "../../core/sockets.js";
import { before, type StepType } from "../../core/step.js";
import { nameSubject } from "../../core/subjects.js";
import { spellKey } from "./record-state.js";
import { type InterestType, Watchers } from "./watchers.js";

/** A browser keeps a page from setting these, and proxies and guards rely on that. */
const PROTECTED_HEADER =
  /^(authorization|cookie|host|origin|referer|forwarded|x-real-ip|(x-forwarded|sec|proxy)-.*)$/;

/** The GET that a watch stands for. */
export type WatchedRequestType = {
  /** Its path and query. */
  target: string;
  parameters: Record<string, string>;
  headers: [name: string, value: string][];
};

export type VerdictType = { refusal: ProblemType | undefined; interest: InterestType | undefined };

/** Builds the app's rules, if nothing has yet, where a failure is answered like any other. */
const buildRules: StepType = before((context) => context.permission);

/** Whether the answer is about this user and this record, and so may change with them. */
export function isLasting({ status }: ProblemType): boolean {
  return status === 401 || status === 403 || status === 404;
}

/** The rules of a refused request, if it came as far as its record. One that found none has not yet asked for them. */
function findRules(context: Context, refusal: ProblemType): IPermission | undefined {
  const foundNoRecord = refusal.status === 404 && refusal.data?.subject !== undefined;
  return (foundNoRecord ? context.permission : context.builtPermission) as unknown as IPermission | undefined;
}

function listDeclaredHeaders({ headers }: MountedRouteType): string[] {
  if (!headers) return [];
  const { properties = {} } = toJsonSchema(headers, "input").schema as { properties?: object };
  return Object.keys(properties).filter((name) => !PROTECTED_HEADER.test(name));
}

export class LiveRoute {
  readonly name: string;
  readonly subject: string | undefined;
  readonly watchers: Watchers;
  readonly logger: ILogger;
  readonly #route: MountedRouteType;
  readonly #services: ServicesType;
  readonly #declaredHeaders: string[];
  readonly #loadsRecord: boolean;
  readonly #checks: Record<"first" | "again", CheckType>;

  constructor(route: MountedRouteType, server: SocketServerType, pipeline: PipelineType) {
    this.name = route.name;
    this.subject = nameSubject(route);
    this.logger = pipeline.services.logger;
    this.watchers = new Watchers(route, this.logger);
    this.#route = route;
    this.#services = servicesFor(route, pipeline);
    this.#declaredHeaders = listDeclaredHeaders(route);
    const authorization = readAuthorization(route);
    this.#loadsRecord =
      authorization !== undefined && authorization.list === undefined && !authorization.build;
    const lastStep = route.resource && buildRules;
    this.#checks = {
      first: server.createCheck([...pipeline.watchSteps(route), lastStep], pipeline),
      again: server.createCheck([...pipeline.recheckSteps(route), lastStep], pipeline),
    };
  }

  describeRequest({ params = {}, query, headers = {} }: WatchMessageType): WatchedRequestType {
    const { fullPath } = this.#route;
    const segments = segmentsOf(fullPath).map((segment) => {
      if (segment !== "*" && !segment.startsWith(":")) return encodeURI(segment);
      const name = segment.replace(/^:/, "");
      const encoded = encodeParameter(name, Object.hasOwn(params, name) ? params[name] : undefined);
      if (encoded !== undefined) return encoded;
      throw new Exception(`The parameter "${name}" ${parameterFault}.`, {
        status: 400,
        code: "E_ROUTE_PARAMETER",
      });
    });
    const search = query ? `?${query.replaceAll("#", "%23")}` : "";
    const given = Object.entries(headers).map(([name, value]): [string, string] => [
      name.toLowerCase(),
      value,
    ]);
    return {
      target: `/${segments.join("/")}${search}`,
      parameters: Object.fromEntries(parameterKeys(fullPath).map((name) => [name, params[name] as string])),
      headers: given.filter(([name]) => this.#declaredHeaders.includes(name)),
    };
  }

  /** Sends the GET through the route's guards, validation and `authorize`, but not to its handler. */
  async judge(request: WatchedRequestType, visitor: Visitor, time: "first" | "again"): Promise<VerdictType> {
    const headers = visitor.readHeaders();
    for (const [name, value] of request.headers) {
      // What a proxy has put on the upgrade stands.
      if (!headers.has(name)) headers.set(name, value);
    }
    const context = visitor.replay(request.target, this.#services, request.parameters, headers);
    const refusal = await this.#checks[time](context);
    return { refusal, interest: this.#readInterest(context, refusal) };
  }

  #readInterest(context: Context, refusal: ProblemType | undefined): InterestType | undefined {
    const { resource, live } = this.#route;
    if (!resource) return undefined;
    if (refusal) {
      // Its record may come to exist, or to be allowed. Any record that the user may read could be that one.
      const mayPassLater = this.#loadsRecord && isLasting(refusal);
      const permission = mayPassLater ? findRules(context, refusal) : undefined;
      return permission && { permission, key: undefined, context: undefined };
    }
    const record = this.#loadsRecord ? (context.record as Record<string, unknown>) : undefined;
    return {
      permission: context.permission as unknown as IPermission,
      key: spellKey(record?.[resource.key ?? "id"]),
      context: typeof live === "object" ? context : undefined,
    };
  }
}
