import { Exception } from "@bannock/exception";
import type { ContextType } from "@bannock/http";
import { type PermissionUserType, subject } from "@bannock/permission";
import type { RouteConfigType } from "@bannock/routing";
import { type } from "@bannock/validation";
import { misused } from "./exception.js";
import type { Policies } from "./policies.js";
import type { DecisionType } from "./types.js";
import { notApplicable } from "./verdict.js";

type IdType = string | number;
type AwaitableType<Value> = Value | PromiseLike<Value>;

export type PolicyRoutesOptionsType<User extends PermissionUserType = PermissionUserType> = {
  policies: Policies<User>;
  /** For each subject whose records can be asked about: loads them, each with its `id`, in one query. */
  records?: Record<
    string,
    (ids: IdType[], context: ContextType) => AwaitableType<readonly { id: IdType | bigint }[]>
  >;
  /** Loads another user. Without it, the routes answer only about the caller. */
  findUser?: (id: IdType, context: ContextType) => AwaitableType<User | null | undefined>;
  /** Gives `environment.context`. */
  context?: (context: ContextType) => AwaitableType<Record<string, unknown>>;
  set?: string;
  /** Defaults to `/api/policies`. */
  path?: string;
};

type CheckType = { action: string; subject: string; field?: string; userId?: IdType };

async function userAskedAbout<User extends PermissionUserType>(
  { policies, findUser }: PolicyRoutesOptionsType<User>,
  request: Parameters<Policies<User>["rulesFor"]>[0],
  userId: IdType | undefined,
  context: ContextType,
): Promise<User | null | undefined> {
  if (userId === undefined || String(userId) === String(request.user?.id)) return request.user;
  if (!findUser) throw new Exception("You may ask only about yourself", { status: 403, code: "E_FORBIDDEN" });
  const other = await findUser(userId, context);
  // Decided before a missing user is reported, so that a refusal does not tell who exists.
  const about = subject("PolicyCheck", { user: other ?? null });
  const { decision } = await policies.decide({ ...request, action: "audit", subject: about });
  if (decision !== "permit") {
    throw new Exception("You may ask only about yourself", { status: 403, code: "E_FORBIDDEN" });
  }
  if (!other) throw new Exception("There is no such user", { status: 404, code: "E_UNKNOWN_USER" });
  return other;
}

/** Every attribute comes from the server: the caller gives only names and ids. */
async function answer<User extends PermissionUserType>(
  options: PolicyRoutesOptionsType<User>,
  context: ContextType,
  { action, subject: name, field, userId }: CheckType,
  ids: IdType[] | undefined,
): Promise<DecisionType[]> {
  const { policies, records = {}, set } = options;
  const environment = { ip: context.ip, context: await options.context?.(context) };
  const request = { user: context.user as PermissionUserType as User, environment, set };
  const question = {
    ...request,
    user: await userAskedAbout(options, request, userId, context),
    action,
    field,
  };
  if (!ids) return [await policies.decide({ ...question, subject: name })];

  const load = Object.hasOwn(records, name) ? records[name] : undefined;
  if (!load) {
    throw new Exception("Records of this subject cannot be asked about", {
      status: 422,
      code: "E_UNKNOWN_SUBJECT",
    });
  }
  if (ids.length === 0) return [];
  const wanted = new Set(ids.map(String));
  const found = (await load([...new Set(ids)], context)).filter((record) => wanted.has(String(record.id)));
  const decisions = await policies.decideMany({
    ...question,
    subjects: found.map((record) => subject(name, record)),
  });
  const byId = new Map(found.map((record, at) => [String(record.id), decisions[at]]));
  const missing = { ...notApplicable(), processingTimeMs: decisions[0]?.processingTimeMs ?? 0 };
  return ids.map((id) => byId.get(String(id)) ?? missing);
}

/**
 * The routes `api.policies.check` and `api.policies.checkMany`, to add to a router.
 *
 * @example
 * for (const route of policyRoutes({ policies, records: { Document: findDocuments } })) router.addRoute(route);
 */
export function policyRoutes<User extends PermissionUserType>(
  options: PolicyRoutesOptionsType<User>,
): RouteConfigType[] {
  if (!options?.policies) throw misused("policyRoutes needs { policies }");
  const { path = "/api/policies" } = options;
  const id = type("0 < string <= 256 | (number.safe & number.integer)");
  const name = type("0 < string <= 128");
  const check = type({ action: name, subject: name, "field?": name, "userId?": id });
  const decision = type({
    decision: "'permit' | 'deny' | 'not_applicable'",
    reason: "string",
    appliedPolicies: "string[]",
    processingTimeMs: "number",
  });

  class CheckPolicy {
    async index(context: ContextType<{ payload: CheckType & { id?: IdType } }>): Promise<unknown> {
      const { payload } = context;
      const [result] = await answer(
        options,
        context,
        payload,
        payload.id === undefined ? undefined : [payload.id],
      );
      return context.response.json(result);
    }
  }

  class CheckManyPolicies {
    async index(context: ContextType<{ payload: CheckType & { ids: IdType[] } }>): Promise<unknown> {
      return context.response.json({
        decisions: await answer(options, context, context.payload, context.payload.ids),
      });
    }
  }

  const errors = { E_FORBIDDEN: 403, E_UNKNOWN_USER: 404, E_UNKNOWN_SUBJECT: 422 };
  const shared = { method: "POST", isSocket: false, auth: true, authorize: false, errors } as const;
  return [
    {
      ...shared,
      name: "api.policies.check",
      path: `${path}/check`,
      description: "Decides one action, on a record or on every record of a subject",
      payload: check.and({ "id?": id }),
      response: decision,
      controller: CheckPolicy,
    },
    {
      ...shared,
      name: "api.policies.checkMany",
      path: `${path}/check-many`,
      description: "Decides one action on up to 1,000 records, in the order of their ids",
      payload: check.and({ ids: id.array().atMostLength(1000) }),
      response: type({ decisions: decision.array() }),
      controller: CheckManyPolicies,
    },
  ];
}
