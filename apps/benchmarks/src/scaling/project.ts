import { join } from "node:path";

const ROUTES_PER_FILE = 10;

/** Each route has schemas of its own, so that no cache makes a thousand look like one. */
function routeSource(index: number): string {
  return `
const route${index} = defineRoute({
  name: "api.item${index}.update", method: "PUT", path: "/item${index}/:id", auth: true,
  params: { id: type("number.integer") },
  queries: type({ page${index}: "number = 1" }),
  payload: type({ title${index}: "string > 0", tags: "string[]" }),
  response: type({ id: "number", title${index}: "string" }),
});
@Route.http(route${index})
export class Update${index} {
  index({ params, payload, response }: ContextOf<typeof route${index}>) {
    return response.json({ id: params.id, title${index}: payload.title${index} });
  }
}`;
}

const ROUTES_PER_GROUP = 5;

/** The five routes of a resource, each with `authorize`. */
function groupSource(index: number): string {
  return `
const Item${index} = type({ id: "number", title${index}: "string" });
const find${index} = ({ params }: ContextType<{ params: { id: number } }>) => ({ id: params.id, title${index}: "" });
const routes${index} = defineRoutes(
  { name: "api.item${index}", path: "/item${index}", auth: true, permission: Rules,
    params: { id: type("number.integer") }, resource: { subject: "Item${index}", load: find${index} } },
  {
    list: { method: "GET", path: "", authorize: { action: "read", list: "items" },
      queries: type({ page${index}: "number = 1" }), response: type({ items: Item${index}.array() }) },
    show: { method: "GET", path: "/:id", authorize: "read", response: Item${index} },
    create: { method: "POST", path: "", status: 201, payload: type({ title${index}: "string > 0" }),
      authorize: { action: "create", build: ({ payload }) => ({ id: 0, ...payload }) }, response: Item${index} },
    update: { method: "PATCH", path: "/:id", authorize: "update",
      payload: type({ "title${index}?": "string > 0" }), response: Item${index} },
    delete: { method: "DELETE", path: "/:id", authorize: "delete" },
  },
);
@Route.controller(routes${index})
export class Items${index} {
  list({ response }: ContextOf<typeof routes${index}.list>) { return response.json({ items: [] }); }
  show({ record, response }: ContextOf<typeof routes${index}.show>) { return response.json(record); }
  create({ record, response }: ContextOf<typeof routes${index}.create>) { return response.json(record); }
  update({ record, payload, response }: ContextOf<typeof routes${index}.update>) {
    return response.json({ ...record, ...payload });
  }
  delete({ response }: ContextOf<typeof routes${index}.delete>) { return response.noContent(); }
}`;
}

export const layouts = {
  "single routes": { source: routeSource, routes: 1 },
  groups: { source: groupSource, routes: ROUTES_PER_GROUP },
};

const imports = `import type { ContextType } from "bannock/http";
import { Rules } from "../rules";
import { type ContextOf, defineRoute, defineRoutes, Route } from "bannock/routing";
import { type } from "bannock/validation";`;

/** Writes an app of `routes` routes into `folder`, a child of the benchmark's `.scratch`. */
export async function writeProject(
  folder: string,
  routes: number,
  layout: (typeof layouts)["groups"],
): Promise<void> {
  const files: Record<string, string> = {
    "tsconfig.json": JSON.stringify({ extends: "../../../../tsconfig.base.json", include: ["src"] }),
    "src/app.ts": `import { createApp } from "bannock/app";
      export default createApp({ controllers: "src/controllers/*.ts" });`,
    "src/rules.ts": `import { Permission } from "bannock/permission";
      export class Rules extends Permission<\`Item\${number}\`> {}`,
    "src/main.ts": `import app from "./app";
      await app.listen({ port: 0, hostname: "127.0.0.1" });
      await app.stop();`,
  };
  for (let first = 0; first < routes; first += ROUTES_PER_FILE) {
    const sources = Array.from({ length: ROUTES_PER_FILE / layout.routes }, (_, offset) =>
      layout.source(first + offset),
    );
    files[`src/controllers/${first}.ts`] = imports + sources.join("\n");
  }
  await Promise.all(Object.entries(files).map(([name, text]) => Bun.write(join(folder, name), text)));
}
