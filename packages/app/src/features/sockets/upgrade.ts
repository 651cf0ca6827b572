import { bodyReply, Context, refusal } from "@bannock/http/internal";
import {
  acceptedHeaders,
  Connection,
  type Hub,
  isUpgrade,
  readOffer,
  readProblem,
  refuse,
  userKey,
} from "@bannock/socket/internal";
import type { ServeType } from "../../core/dispatch/dispatch.js";
import type { RuntimeType } from "../../core/runtime.js";
import type { CheckType, UpgradeSettingsType } from "../../core/sockets.js";
import { compose, type HandlerType, type StepsType } from "../../core/step.js";

type RefusalCodeType = Parameters<typeof refusal>[0];

const SWITCHING = 101;
const switching = bodyReply(SWITCHING, null);
const noContent = bodyReply(204, null);

export function createCheck(steps: StepsType, { responder, describeError }: RuntimeType): CheckType {
  const reachedEnd = new WeakSet<Context>();
  const respond = responder.outermost(
    compose(steps, (context) => {
      reachedEnd.add(context);
      return noContent;
    }),
  );
  return async (context) => {
    const response = await respond(context);
    if (response.ok && reachedEnd.has(context)) return undefined;
    const problem = await readProblem(response);
    // `renderError` may have given the answer another shape. A 5xx has been reported already.
    const canDescribe = context.error !== undefined && problem.status < 500;
    return canDescribe ? { ...describeError(context.error, context), status: problem.status } : problem;
  };
}

/** Milliseconds since 1970. */
function readExpiry({ credentialExpiresAt }: Context): number | undefined {
  return credentialExpiresAt == null ? undefined : Number(credentialExpiresAt);
}

/** An invalid date has expired too. */
function hasExpired(context: Context): boolean {
  const expiresAt = readExpiry(context);
  return expiresAt !== undefined && !(expiresAt > Date.now());
}

/** What may have happened while the steps were running. */
function findLateRefusal(context: Context, disconnected: readonly string[]): RefusalCodeType | undefined {
  if (context.services.stopping.aborted) return "E_SERVICE_UNAVAILABLE";
  if (!context.user) return undefined;
  if (disconnected.includes(userKey(context.user.id))) return "E_FORBIDDEN";
  return hasExpired(context) ? "E_UNAUTHORIZED" : undefined;
}

/**
 * Sends the upgrade down the pipeline like any request. It reaches the end as a 101, and the socket opens only
 * once every middleware has let that answer pass.
 */
export function serveUpgrades(
  hub: Hub,
  { services, steps, accept }: UpgradeSettingsType,
  { responder }: RuntimeType,
): ServeType {
  const admitted = new WeakSet<Context>();
  const admit: HandlerType = (context) => {
    admitted.add(context);
    if (isUpgrade(context.original)) return switching;
    context.addHeader("upgrade", "websocket");
    throw refusal("E_UPGRADE_REQUIRED");
  };
  const respond = responder.outermost(compose(steps, admit));
  const respondWith = (code: RefusalCodeType, context: Context): Response | Promise<Response> =>
    responder.outermost(() => {
      throw refusal(code);
    })(context);

  return async (request, server, parameters) => {
    const offer = readOffer(request.headers.get("sec-websocket-protocol"));
    if (offer.token) request.headers.set("authorization", `Bearer ${offer.token}`);
    const context = new Context(request, server, services, { ...parameters });
    const orders = { disconnected: [] as string[], refreshed: [] as string[] };
    hub.upgrades.add(orders);
    const response = await respond(context);
    hub.upgrades.delete(orders);
    if (response.status !== SWITCHING || !admitted.has(context)) return refuse(response, context, offer);

    // Nothing is awaited from here to the upgrade, so this still holds when the socket opens.
    const lateRefusal = findLateRefusal(context, orders.disconnected);
    if (lateRefusal) return refuse(await respondWith(lateRefusal, context), context, offer);

    const expiresAt = hasExpired(context) ? undefined : readExpiry(context);
    const connection = new Connection(hub, { ...accept(context, parameters), offer, expiresAt });
    hub.server = server;
    const isOpen = server.upgrade(request, { data: connection, headers: acceptedHeaders(response, offer) });
    if (!isOpen) return respondWith("E_UPGRADE_REQUIRED", context);
    if (connection.userKey && orders.refreshed.includes(connection.userKey)) hub.refresh(connection);
    return undefined;
  };
}
