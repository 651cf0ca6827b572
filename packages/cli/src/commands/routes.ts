import type { MountedRouteType } from "@bannock/app";
import { readAuthorization } from "@bannock/routing/internal";
import { defineCommand } from "../frame/command.js";
import { columns, paint, print } from "../frame/output.js";
import { appArgument, type LoadedAppType, loadApp } from "../load-app.js";

type RowType = { method: string; path: string; name: string; access: string; [detail: string]: unknown };

/** `update Issue`, for a route with `authorize`. */
function describeAuthorization(route: MountedRouteType): string | undefined {
  const authorization = readAuthorization(route);
  if (!authorization) return undefined;
  const { action, subject } = authorization;
  return `${action} ${typeof subject === "string" ? subject : (subject.modelName ?? subject.name)}`;
}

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

/** What the app prints while it loads goes to stderr, so that the output can be piped. */
async function loadQuietly(file: string): Promise<LoadedAppType> {
  const { log, info, debug, error } = console;
  Object.assign(console, { log: error, info: error, debug: error });
  return loadApp(file).finally(() => Object.assign(console, { log, info, debug }));
}

export default defineCommand({
  description: "List the app's routes, and who may call each",
  examples: ["bannock routes", "bannock routes --json --app src/app.ts"],
  args: { app: appArgument, json: { type: "boolean", description: "Print the list as JSON" } },
  async run({ args }) {
    const { routes } = await loadQuietly(args.app);
    const rows = routes
      .map(describe)
      .sort(
        (left, right) => left.path.localeCompare(right.path, "en") || left.method.localeCompare(right.method),
      );
    if (args.json) return print(JSON.stringify(rows, null, 2));
    if (rows.length === 0)
      return print("The app has no routes. Add one with: bannock make controller <name>");
    print(
      columns([
        ["Method", "Path", "Name", "Who may call it"].map((title) => paint("bold", title)),
        ...rows.map(({ method, path, name, access }) => [paint("cyan", method), path, name, access]),
      ]),
    );
  },
});
