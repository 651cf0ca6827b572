import { isAddressOrRange } from "@bannock/common/addresses";
import {
  either,
  isBoolean,
  isFunction,
  isPositive,
  isText,
  isWhole,
  listOf,
  type RuleType,
  recordOf,
  shaped,
} from "@bannock/common/options";
import { isEnvironment } from "@bannock/http/internal";
import { isSchema } from "@bannock/validation/internal";
import type { RouteConfigType } from "./types/config.js";

export const methods: readonly string[] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

const schema: RuleType = [isSchema, "a schema: an ArkType type, a Standard Schema or an IAssert"];
const flag: RuleType = [isBoolean, "true or false"];
const isDottedPath = (path: unknown): boolean =>
  typeof path === "string" && /^([^.]+(\.[^.]+)*)?$/.test(path);
const isFalse = (value: unknown): boolean => value === false;

export const optionRules: Record<keyof RouteConfigType, RuleType> = {
  name: [
    (name) => isText(name) && /^[\p{ID_Continue}$-]+(\.[\p{ID_Continue}$-]+){2,}$/u.test(name),
    'namespace.resource.action, such as "api.users.show"',
  ],
  path: [isText, "a path"],
  method: [(method) => methods.includes(method as string), `one of ${methods.join(", ")}`],
  description: [(text) => typeof text === "string", "text"],
  version: [isWhole, "a whole number"],
  params: [recordOf(isSchema), 'one schema for each path parameter, such as { id: type("number.integer") }'],
  queries: schema,
  headers: schema,
  payload: schema,
  stream: flag,
  status: [
    (status) => isWhole(status) && status >= 200 && status <= 299,
    "a success status, from 200 to 299",
  ],
  response: schema,
  event: schema,
  auth: flag,
  roles: [listOf(isText), "a list of role names"],
  permission: [isFunction, "a Permission class"],
  resource: [
    shaped({ subject: either(isText, isFunction), "load?": isFunction, "key?": isText, "read?": isText }),
    '{ subject, load?, key?, read? }, such as { subject: "Issue", load: findIssue }',
  ],
  authorize: [
    either(
      isFalse,
      isText,
      shaped({
        action: isText,
        "build?": isFunction,
        "list?": isDottedPath,
        "changes?": either(isFalse, isDottedPath),
        "after?": isBoolean,
        "at?": either(isFalse, isDottedPath),
        "checkRows?": isBoolean,
      }),
    ),
    "an action, false, or { action, build?, list?, changes?, after?, at?, checkRows? }, " +
      "where build is a function, and list, changes and at are dotted paths",
  ],
  env: [listOf(isEnvironment), "a list of: local, development, test, staging, production"],
  ip: [listOf(isAddressOrRange), 'a list of addresses and ranges, such as ["10.0.0.0/8", "::1"]'],
  host: [
    listOf((host) => isText(host) && /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/i.test(host)),
    'a list of host names, such as ["api.example.com"]',
  ],
  crossSite: flag,
  middleware: [listOf(isFunction), "a list of functions and classes"],
  rateLimit: [
    shaped({ limit: (limit) => isWhole(limit) && isPositive(limit), window: isPositive, "key?": isFunction }),
    "{ limit, window, key? }, with a limit of 1 or more and the window in seconds",
  ],
  cache: [either(isBoolean, shaped({ ttl: isPositive })), "true, or { ttl } in seconds"],
  live: [either(isBoolean, shaped({ match: isFunction })), "true, or { match } with a function"],
  bodyLimit: [isWhole, "a number of bytes"],
  errors: [
    recordOf((status) => isWhole(status) && status >= 400 && status <= 599),
    "codes with their statuses, such as { E_TAKEN: 409 }",
  ],
  invalidates: [listOf(isText), "a list of route names"],
  paginate: [
    either(
      shaped({ query: isText, next: isText }),
      shaped({ query: isText, items: (path) => typeof path === "string", "total?": isText }),
    ),
    "{ query, next } for a cursor, or { query, items, total? } for an offset",
  ],
  generate: [
    shaped({ "doc?": isBoolean, "fetcher?": isBoolean, "queryHook?": isBoolean }),
    "{ doc, fetcher, queryHook }, each true or false",
  ],
  history: [isWhole, "a number of events"],
  presence: [
    either(isBoolean, shaped({ fields: listOf(isText) })),
    "true, or { fields } of the user to show",
  ],
  controller: [isFunction, "a class with an index(context) method"],
  handler: [isText, "the name of a method of the controller"],
  isSocket: flag,
};
