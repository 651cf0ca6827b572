import type { ContextType } from "@bannock/http";
import type { ResourceType } from "./types/authorize.js";
import type { RouteOptionsType } from "./types/config.js";

type AuthorizedRouteType = Pick<RouteOptionsType, "resource" | "authorize">;

/** A route's `resource` and `authorize` together. With neither `build` nor `list`, there is a `load`. */
export type AuthorizationType = {
  subject: ResourceType["subject"];
  key: string;
  read: string;
  load: ((context: ContextType) => unknown) | undefined;
  action: string;
  build: ((context: ContextType) => unknown) | undefined;
  /** `""` is a list too: compare with undefined. */
  list: string | undefined;
  changes: string | false;
  after: boolean;
  at: string | false;
  checkRows: boolean;
};

/** Fills in the defaults. Gives undefined for a route that authorizes nothing. */
export function readAuthorization({
  resource,
  authorize,
}: AuthorizedRouteType): AuthorizationType | undefined {
  if (!resource || !authorize) return undefined;
  const options = typeof authorize === "string" ? { action: authorize } : authorize;
  return {
    subject: resource.subject,
    key: resource.key ?? "id",
    read: resource.read ?? "read",
    load: resource.load as AuthorizationType["load"],
    action: options.action,
    build: options.build as AuthorizationType["build"],
    list: options.list,
    changes: options.changes ?? "",
    after: options.after ?? true,
    at: options.at ?? "",
    checkRows: options.checkRows ?? true,
  };
}

export function authorizationFault({ resource, authorize }: AuthorizedRouteType): string | undefined {
  if (!authorize) return undefined;
  if (!resource) return 'authorize needs a resource, such as resource: { subject: "Issue", load: findIssue }';
  const options = typeof authorize === "string" ? { action: authorize } : authorize;
  // These two choose what is checked, so one that a circular import left undefined must not pass as absent.
  const blank = (["build", "list"] as const).find((key) => key in options && options[key] === undefined);
  if (blank) return `authorize.${blank} is undefined; give it a value, or leave it out`;
  const isList = options.list !== undefined;
  if (options.build && isList) return "authorize takes build or list, not both";
  if (options.checkRows === false && !isList) {
    return "authorize.checkRows is for a list; add list, or leave it out";
  }
  if (!options.build && !isList && !resource.load) {
    return "authorize has no record to check; give resource a load, or give authorize a build or a list";
  }
  return undefined;
}
