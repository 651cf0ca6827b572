import type { RouteModelType } from "../model/route.js";
import { paramsTypeOf } from "./route-types.js";
import { inlineTypeOf } from "./schema-type.js";
import { indent, quote } from "./syntax.js";

function entryOf(route: RouteModelType): string {
  const hasSchema = (key: string): boolean => Object.hasOwn(route.config.params ?? {}, key);
  const params = paramsTypeOf(route, (node, key) =>
    hasSchema(key) ? inlineTypeOf(node) : "string | number",
  );
  return `${quote(route.name)}: ${params};`;
}

/**
 * `routes.d.ts`. An augmentation in a declaration file loads nothing by itself, so a browser project that
 * includes the file never sees the server's types.
 */
export function routeNamesSource(routes: readonly RouteModelType[]): string {
  if (routes.length === 0) return "export {};\n";
  const register = `interface Register {\n${indent(`routes: {\n${indent(routes.map(entryOf).join("\n"))}\n};`)}\n}`;
  return `export {};\n\ndeclare module "bannock/http" {\n${indent(register)}\n}\n`;
}
