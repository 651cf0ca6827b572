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

const imports = `import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";`;

/** Writes an app of `routes` routes into `folder`, a child of the benchmark's `.scratch`. */
export async function writeProject(folder: string, routes: number): Promise<void> {
  const files: Record<string, string> = {
    "tsconfig.json": JSON.stringify({ extends: "../../../../tsconfig.base.json", include: ["src"] }),
    "src/app.ts": `import { createApp } from "bannock/app";
      export default createApp({ controllers: "src/controllers/*.ts" });`,
    "src/main.ts": `import app from "./app";
      await app.listen({ port: 0, hostname: "127.0.0.1" });
      await app.stop();`,
  };
  for (let first = 0; first < routes; first += ROUTES_PER_FILE) {
    const sources = Array.from({ length: ROUTES_PER_FILE }, (_, offset) => routeSource(first + offset));
    files[`src/controllers/${first}.ts`] = imports + sources.join("\n");
  }
  await Promise.all(Object.entries(files).map(([name, text]) => Bun.write(join(folder, name), text)));
}
