import { type AppOptionsType, createApp, createLogger, type IApp } from "bannock/app";
import { createTestClient, type ITestClient } from "bannock/app/testing";
import type { ContextType } from "bannock/http";
import { type RouteConfigType, Router } from "bannock/routing";

export type TestRouteType = Partial<RouteConfigType> & {
  path: string;
  handle?: (context: ContextType) => unknown;
};

export type ServedType = ITestClient & { logs: Record<string, unknown>[] };

/** Answers with the inputs as the handler got them. */
function echo({ response, params, queries, payload }: ContextType): unknown {
  return response.json({ params, queries, payload });
}

/** An app with a router of its own. A route is a GET that echoes its inputs, unless it says otherwise. */
export function appWith(routes: TestRouteType[], options: AppOptionsType = {}): IApp {
  const router = new Router();
  for (const [index, { handle = echo, ...config }] of routes.entries()) {
    const controller = class {
      index = handle;
    };
    router.addRoute({ name: `api.test.route${index}`, method: "GET", controller, ...config });
  }
  return createApp({ router, env: "production", ...options });
}

/** Serves `appWith(routes, options)` on loopback, and collects its log. */
export async function serve(routes: TestRouteType[], options: AppOptionsType = {}): Promise<ServedType> {
  const logs: ServedType["logs"] = [];
  const logger = createLogger({ level: "debug", write: (line) => logs.push(JSON.parse(line)) });
  return { ...(await createTestClient(appWith(routes, { logger, ...options }))), logs };
}
