// An answer is kept under everything that it may depend on, in two parts.
//
// The base is known before the handler runs: the URL, the declared headers, the language and the user.
// An "input" is anything else that a handler was seen to read: a header, the method, the address or the permission.
// A route learns its inputs as its handler runs, and later keys hold the value of each, as HTTP's Vary does.
import { isPlainObject } from "@bannock/common/objects";
import { Context, pathOf, queryOf } from "@bannock/http/internal";
import { Permission } from "@bannock/permission";
import type { RouteConfigType } from "@bannock/routing";
import { fingerprint } from "./fingerprint.js";

/** `:ip`, `:method`, `:permission`, or a header's name in lower case, which cannot hold a colon. */
export type InputNameType = string;

/** The value of each input, as text. Undefined stands for one that cannot be written down. */
export type InputsType = Map<InputNameType, string | undefined>;

const kitProperties = new Set(Object.keys(Reflect.construct(Context, [])));

/** Undefined if the user, the record, or something that middleware put on the context, cannot be told from others. */
export function describeBase(context: Context, route: RouteConfigType): string | undefined {
  const added = Object.entries(context).filter(([name]) => !kitProperties.has(name));
  const { url } = context.original;
  const { headers: language } = context.useLanguage();
  // These follow from the URL unless middleware has changed them, so the URL can stand in for an opaque one.
  const parsed = fingerprint([context.params, Boolean(route.queries) && context.queries]);
  const headers = Boolean(route.headers) && context.headers;
  // `load` may have chosen it by anything, and which of its fields may be read depends on its state.
  // A plain one's tag is left out, since it may be a class.
  const record = isPlainObject(context.record) ? Object.entries(context.record) : context.record;
  return fingerprint([
    record,
    context.host,
    pathOf(url),
    queryOf(url),
    parsed,
    headers,
    language,
    context.user,
    // Bun copies headers unseen, as when a handler passes them on to a service that signs the caller in.
    !context.user && context.header.get("authorization"),
    added,
  ]);
}

function describeRules(context: Context): string | undefined {
  try {
    return JSON.stringify(Permission.prototype.toJSON.call(context.permission));
  } catch {
    // A function condition, say, whose closure may differ between two requests.
    return undefined;
  }
}

export function readInput(context: Context, name: InputNameType): string | undefined {
  if (name === ":permission") return describeRules(context);
  if (name === ":method") return context.original.method;
  return JSON.stringify(name === ":ip" ? context.ip : context.header.get(name));
}

export function makeKey(base: string, inputs: InputsType): string | undefined {
  const values = [...inputs.keys()].sort().map((name) => [name, inputs.get(name)]);
  if (values.some(([, value]) => value === undefined)) return undefined;
  return Bun.SHA256.hash(JSON.stringify([base, values]), "base64url");
}
