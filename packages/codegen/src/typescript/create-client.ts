import { CodegenException } from "../codegen-exception.js";
import type { RouteModelType } from "../model/route.js";
import { actionOf, classNameOf, routeComment } from "./fetcher-class.js";
import type { Module } from "./module.js";
import { block, indent, propertyKey, quote } from "./syntax.js";

const CLIENT = "bannock/client";

/** A segment of route names. It has both a route and children where one name prefixes another. */
type BranchType = { route?: RouteModelType; children: Map<string, BranchType> };

function treeOf(routes: readonly RouteModelType[]): BranchType {
  const root: BranchType = { children: new Map() };
  for (const route of routes) {
    let branch = root;
    for (const segment of route.name.split(".")) {
      if (segment === "then" || segment === "__proto__" || (branch === root && segment === "fetcher")) {
        throw new CodegenException(
          "E_NAME_CLASH",
          `The route "${route.name}" clashes with what "${segment}" already means on the client. Rename that segment.`,
        );
      }
      const child = branch.children.get(segment) ?? { children: new Map() };
      branch.children.set(segment, child);
      branch = child;
    }
    branch.route = route;
  }
  return root;
}

function membersOf({ children }: BranchType, module: Module): string[] {
  return [...children].map(([segment, child]) => {
    const nested = block(membersOf(child, module), ",");
    const { route } = child;
    if (!route) return `${propertyKey(segment)}: ${nested}`;
    const values = [`new ${classNameOf(route)}(fetcher)`, quote(actionOf(route))];
    if (child.children.size > 0) values.push(nested);
    const bound = `${module.use("value", "bindAction", CLIENT)}(${values.join(", ")})`;
    return `${routeComment(route)}${propertyKey(segment)}: ${bound}`;
  });
}

export function declareCreateClient(routes: readonly RouteModelType[], module: Module): void {
  const client = block(["fetcher", ...membersOf(treeOf(routes), module)], ",");
  const body = `const fetcher = ${module.use("value", "Fetcher", CLIENT)}.from(options);\nreturn ${client};`;
  module.add(
    "/** Every route under the segments of its name. A bundle that calls this holds them all. */\n" +
      `export function createClient(options?: ${module.use("type", "ClientType", CLIENT)}) {\n${indent(body)}\n}`,
  );
  module.add("export type ApiClientType = ReturnType<typeof createClient>;");
}
