import type { MountedRouteType } from "@bannock/app";
import { describeAuthorization } from "@bannock/codegen/internal";
import { defineCommand } from "../frame/command.js";
import { columns, paint, print } from "../frame/output.js";
import { appArgument, loadAppQuietly } from "../load-app.js";

type RowType = { method: string; path: string; name: string; access: string; [detail: string]: unknown };

/** Every guard that a caller must pass, in words. */
function accessOf(route: MountedRouteType): string {
  const { auth, roles, permission, ip, host, env } = route;
  const lists = Object.entries({ role: roles, ip, host, env });
  const guards = [
    auth && !roles && "signed in",
    permission && `permission ${permission.name}`,
    describeAuthorization(route),
    ...lists.map(([label, values]) => values && `${label} ${values.join(" or ")}`),
  ].filter(Boolean);
  return guards.join(", ") || (auth === false ? "public" : "anyone (not declared)");
}

function describe(route: MountedRouteType): RowType {
  const { name, description, isSocket, auth, roles, permission, env, ip, host } = route;
  const guards = {
    auth: roles ? true : auth,
    roles,
    permission: permission?.name,
    authorize: describeAuthorization(route),
    env,
    ip,
    host,
  };
  const method = isSocket ? "WS" : route.method;
  return { method, path: route.fullPath, name, access: accessOf(route), description, isSocket, ...guards };
}

function describeMount(path: string): RowType {
  const below = `${path.replace(/\/$/, "")}/*`;
  return { method: "ANY", path: below, name: "(mounted)", access: "as its handler decides", isMount: true };
}

export default defineCommand({
  description: "List the app's routes, and who may call each",
  examples: ["bannock routes", "bannock routes --json --app src/app.ts"],
  args: { app: appArgument, json: { type: "boolean", description: "Print the list as JSON" } },
  async run({ args }) {
    const { routes, options } = await loadAppQuietly(args.app);
    const rows = [...routes.map(describe), ...Object.keys(options.mount ?? {}).map(describeMount)].sort(
      (left, right) => left.path.localeCompare(right.path, "en") || left.method.localeCompare(right.method),
    );
    if (args.json) return print(JSON.stringify(rows, null, 2));
    if (rows.length === 0) {
      return print("The app has no routes. Add one with: bannock make controller <name>");
    }
    print(
      columns([
        ["Method", "Path", "Name", "Who may call it"].map((title) => paint("bold", title)),
        ...rows.map(({ method, path, name, access }) => [paint("cyan", method), path, name, access]),
      ]),
    );
  },
});
