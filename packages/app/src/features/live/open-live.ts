// How a live query stays fresh:
//
//   writes.ts     a write that has committed sends a signal to every node, with its record before and after
//   signals.ts    each node hands that to the live routes of the record's subject
//   watchers.ts   each route finds the watches whose user may read the record
//   watch.ts      each of those tells its client that it is stale
//   session.ts    is a client's connection, which starts and stops its watches

import { LIVE_PATH } from "@bannock/common/live";
import type { RouteConfigType } from "@bannock/routing";
import type { SocketRouteType } from "@bannock/socket/internal";
import type { EndpointType } from "../../core/dispatch/dispatch.js";
import type { HostType, PartsType, PipelineType } from "../../core/feature.js";
import { authenticateStep } from "../../core/guards.js";
import type { SocketServerType } from "../../core/sockets.js";
import type { StepType } from "../../core/step.js";
import type { NeedsCacheType } from "../../core/subjects.js";
import { LiveRoute } from "./live-route.js";
import { type LiveAppType, LiveSession } from "./session.js";
import { SignalHandler } from "./signals.js";
import { userTagStep } from "./user-tag.js";
import { Writes, type WrittenRecordsType } from "./writes.js";

export type LiveNeedsType = NeedsCacheType & {
  sockets: { server: SocketServerType } | undefined;
  resources: WrittenRecordsType | undefined;
};

export type LivePartsType = PartsType & {
  userTagStep(route: RouteConfigType): StepType | undefined;
  aroundMiddleware(route: RouteConfigType): StepType | undefined;
  aroundHandler(route: RouteConfigType): StepType | undefined;
};

type LiveHostType = HostType<unknown, { watches: number }>;

function createEndpoints(
  host: LiveHostType,
  server: SocketServerType,
  cache: NeedsCacheType["cache"],
  pipeline: PipelineType,
): EndpointType[] {
  const { hub } = server;
  const routes = host.routes
    .filter((route) => route.live)
    .map((route) => new LiveRoute(route, server, pipeline));
  const app: LiveAppType = {
    routes: new Map(routes.map((route) => [route.name, route])),
    routeNames: new Set(host.routes.map((route) => route.name)),
    sessions: new Set(),
    limits: host.limits,
    logger: host.logger,
  };
  const handler = new SignalHandler(app, host.routes, cache);
  hub.signals.listen((signal) => handler.handle(signal));

  // It has no channel, so nothing is ever published to it.
  const socketRoute: SocketRouteType = {
    name: LIVE_PATH,
    history: 0,
    presence: undefined,
    frameLimit: hub.limits.frame,
    eventText: JSON.stringify,
    channelOf: () => LIVE_PATH,
  };
  const serve = server.serveUpgrades(
    {
      services: pipeline.services,
      steps: [...pipeline.appSteps(), server.checkOrigin, authenticateStep(pipeline)],
      accept: (context) => ({
        route: socketRoute,
        channelKey: LIVE_PATH,
        session: new LiveSession(app, context),
      }),
    },
    pipeline,
  );
  const paths = new Set([LIVE_PATH, host.prefix + LIVE_PATH]);
  return Array.from(paths, (path) => ({ method: "GET", path, serve }));
}

export async function openLive(
  host: LiveHostType,
  { sockets, resources, cache }: LiveNeedsType,
): Promise<LivePartsType> {
  // The sockets feature opens for any live route.
  const server = sockets?.server as SocketServerType;
  await server.hub.signals.enlist();
  const writes = new Writes(host.routes, server.hub.signals, resources, cache);
  return {
    userTagStep: (route) => (route.live ? userTagStep : undefined),
    aroundMiddleware: (route) => writes.aroundMiddleware(route),
    aroundHandler: (route) => writes.aroundHandler(route),
    endpoints: (pipeline) => createEndpoints(host, server, cache, pipeline),
  };
}
