import { bodyReply, Context, refusal } from "@bannock/http/internal";
import {
  Connection,
  channelNamer,
  type Hub,
  readOffer,
  type SocketRouteType,
  userKey,
} from "@bannock/socket/internal";
import type { EndpointType, ServeType } from "../../core/dispatch/dispatch.js";
import { servicesFor } from "../../core/endpoint.js";
import type { PipelineType } from "../../core/feature.js";
import type { OriginsType } from "../../core/origins.js";
import type { MountedRouteType } from "../../core/runtime.js";
import { compose, type HandlerType } from "../../core/step.js";
import { socketHandlers } from "./handlers.js";
import { acceptedHeaders, isUpgrade, refuse } from "./handshake.js";
import { ambientCredentialsStep } from "./origin.js";
import { outputOf } from "./outputs.js";
import { Session } from "./session.js";

const SWITCHING = 101;
const switching = bodyReply(SWITCHING, null);

function describe(route: MountedRouteType, { limits }: Hub): SocketRouteType {
  const { name, history = 0, presence, bodyLimit = limits.frame } = route;
  return {
    name,
    history,
    presence: typeof presence === "object" ? presence.fields : presence ? [] : undefined,
    frameLimit: bodyLimit,
    eventText: outputOf(route, route.event ? "event" : "response"),
    channelOf: channelNamer(route).ofValues,
  };
}

/**
 * Sends the upgrade down the pipeline like any request. It reaches the end as a 101, and the socket opens only
 * once every middleware has let that answer pass.
 */
export function socketEndpoint(
  route: MountedRouteType,
  hub: Hub,
  origins: OriginsType,
  runtime: PipelineType,
): EndpointType {
  const { responder } = runtime;
  const services = servicesFor(route, runtime);
  const handlers = socketHandlers(route, services, hub, runtime);
  const socketRoute = describe(route, hub);
  const namer = channelNamer(route);
  hub.routes.set(route.name, socketRoute);

  const admitted = new WeakSet<Context>();
  const admit: HandlerType = (context) => {
    admitted.add(context);
    if (isUpgrade(context.original)) return switching;
    context.addHeader("upgrade", "websocket");
    throw refusal("E_UPGRADE_REQUIRED");
  };
  const respond = responder.outermost(
    compose([ambientCredentialsStep(origins), ...runtime.admissionSteps(route)], admit),
  );
  const respondWith = (code: Parameters<typeof refusal>[0], context: Context): Response | Promise<Response> =>
    responder.outermost(() => {
      throw refusal(code);
    })(context);

  const serve: ServeType = async (request, server, parameters) => {
    const offer = readOffer(request.headers.get("sec-websocket-protocol"));
    if (offer.token) request.headers.set("authorization", `Bearer ${offer.token}`);
    const context = new Context(request, server, services, { ...parameters });
    const disconnected: string[] = [];
    hub.upgrades.add(disconnected);
    const response = await respond(context);
    hub.upgrades.delete(disconnected);
    if (response.status !== SWITCHING || !admitted.has(context)) return refuse(response, context, offer);

    // Nothing is awaited from here to the upgrade, so these still hold when the socket opens.
    const { user, credentialExpiresAt } = context;
    const expiresAt = credentialExpiresAt == null ? undefined : Number(credentialExpiresAt);
    const hasExpired = expiresAt !== undefined && !(expiresAt > Date.now());
    const lateRefusal =
      (services.stopping.aborted && "E_SERVICE_UNAVAILABLE") ||
      (user && disconnected.includes(userKey(user.id)) && "E_FORBIDDEN") ||
      (user && hasExpired && "E_UNAUTHORIZED");
    if (lateRefusal) return refuse(await respondWith(lateRefusal, context), context, offer);

    const data = new Connection(hub, {
      route: socketRoute,
      channelKey: namer.ofRequest(parameters, context.params),
      session: new Session(handlers, context, Boolean(route.queries)),
      offer,
      expiresAt: hasExpired ? undefined : expiresAt,
    });
    hub.server = server;
    const isOpen = server.upgrade(request, { data, headers: acceptedHeaders(response, offer) });
    return isOpen ? undefined : respondWith("E_UPGRADE_REQUIRED", context);
  };
  return { method: "GET", path: route.fullPath, serve };
}
