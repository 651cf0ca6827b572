import { channelNamer, type Hub, Session, type SocketRouteType } from "@bannock/socket/internal";
import type { EndpointType } from "../../core/dispatch/dispatch.js";
import { servicesFor } from "../../core/endpoint.js";
import type { PipelineType } from "../../core/feature.js";
import type { MountedRouteType } from "../../core/runtime.js";
import type { SocketServerType, UpgradeSettingsType } from "../../core/sockets.js";
import { socketHandlers } from "./handlers.js";
import { compileOutput } from "./outputs.js";

function listPresenceFields({ presence }: MountedRouteType): readonly string[] | undefined {
  if (typeof presence === "object") return presence.fields;
  return presence ? [] : undefined;
}

function describe(route: MountedRouteType, { limits }: Hub): SocketRouteType {
  const { name, history = 0, bodyLimit = limits.frame } = route;
  return {
    name,
    history,
    presence: listPresenceFields(route),
    frameLimit: bodyLimit,
    eventText: compileOutput(route, route.event ? "event" : "response"),
    channelOf: channelNamer(route).ofValues,
  };
}

export function socketEndpoint(
  route: MountedRouteType,
  server: SocketServerType,
  pipeline: PipelineType,
): EndpointType {
  const { hub } = server;
  const services = servicesFor(route, pipeline);
  const handlers = socketHandlers(route, services, server, pipeline);
  const socketRoute = describe(route, hub);
  const namer = channelNamer(route);
  hub.routes.set(route.name, socketRoute);
  const settings: UpgradeSettingsType = {
    services,
    steps: pipeline.admissionSteps(route),
    accept: (context, parameters) => ({
      route: socketRoute,
      channelKey: namer.ofRequest(parameters, context.params),
      session: new Session(handlers, context, parameters),
    }),
  };
  return { method: "GET", path: route.fullPath, serve: server.serveUpgrades(settings, pipeline) };
}
