// What OpenAPI has no words for, and `bannock diff` needs in order to see a change.
import { identifySubject, readAuthorization } from "@bannock/routing/internal";
import type { JsonSchemaType } from "@bannock/validation/internal";
import type { RouteInputType, RouteModelType } from "../model/route.js";
import { branchesOf, fieldsOf, kindsOf, type NodeType } from "../model/schema.js";
import type { Components } from "./components.js";
import type { OperationType } from "./types.js";

/** A document with no `x-format` is of format 1, which has none of the extensions in this file. */
export const DOCUMENT_FORMAT = 2;

export type GuardNameType = keyof NonNullable<OperationType["x-guards"]>;

function dropIfEmpty<Values extends object>(values: Values): Values | undefined {
  return Object.values(values).some((value) => value !== undefined) ? values : undefined;
}

/** `update Issue`, for a route with `authorize`. */
export function describeAuthorization(route: RouteInputType): string | undefined {
  const authorization = readAuthorization(route);
  if (!authorization) return undefined;
  const subject = identifySubject(route);
  return `${authorization.action} ${typeof subject === "function" ? subject.name : subject}`;
}

/** Addresses, hosts and rates are left out. They may be private, and often differ between environments. */
function listGuards({ config }: RouteModelType): OperationType["x-guards"] {
  return dropIfEmpty({
    permission: config.permission?.name,
    authorize: describeAuthorization(config),
    ip: config.ip ? true : undefined,
    host: config.host ? true : undefined,
    rateLimit: config.rateLimit ? true : undefined,
  } as const);
}

/** Parameters cannot say that keys depend on each other, that no other is taken, or that a list is needed. */
function saysMoreThanParameters(input: NodeType): boolean {
  const branches = branchesOf(input);
  if (branches.length > 1 || branches[0]?.additionalProperties === false) return true;
  return [...fieldsOf(input).values()].some(
    (field) =>
      field.required && kindsOf(field).has("array") && branchesOf(field).some(({ minItems }) => minItems),
  );
}

export function describeExtensions(route: RouteModelType, components: Components): Partial<OperationType> {
  function describeWhole(part: "queries" | "headers"): JsonSchemaType | undefined {
    const input = route[part];
    if (!input || !saysMoreThanParameters(input)) return undefined;
    return components.embed(input, `${route.name}.parameter`);
  }
  return {
    "x-guards": listGuards(route),
    "x-inputs": dropIfEmpty({ queries: describeWhole("queries"), headers: describeWhole("headers") }),
    "x-live": route.config.live ? true : undefined,
  };
}
