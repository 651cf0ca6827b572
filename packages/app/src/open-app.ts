import { addressList } from "@bannock/common/addresses";
import {
  type Container,
  type RequestScopeType,
  rootContainer,
  scopedPlan,
} from "@bannock/container/internal";
import { CurrentRequest, type Environment, type ILogger } from "@bannock/http";
import { type Context, type ServicesType } from "@bannock/http/internal";
import type { IRouter } from "@bannock/routing";
import { holdPrefix } from "./app-router.js";
import { controllerHandler } from "./core/controller.js";
import { createDispatch, type DispatchType, type EndpointType } from "./core/dispatch/dispatch.js";
import { serving } from "./core/endpoint.js";
import type { PartsType } from "./core/feature.js";
import { defaultPermission } from "./core/permission.js";
import { createErrorDescriber } from "./core/problems.js";
import { createResponder } from "./core/responder.js";
import type { MountedRouteType } from "./core/runtime.js";
import { warnAboutSchemas } from "./core/schema-warnings.js";
import { compose } from "./core/step.js";
import { secretsOf } from "./environment.js";
import { chooseLogger } from "./features/logging/feature.js";
import { type AppPipelineType, features, orderSteps } from "./features.js";
import { type AppLimitsType, type AppOptionsType, readLimits } from "./options.js";

/** What `createApp` knows of an app, before anything is opened. */
export type DescribedAppType = {
  readonly options: AppOptionsType;
  readonly env: Environment;
  readonly prefix: string;
  readonly servedRouter: IRouter;
  readonly provided: Container;
  readonly container: Container;
  getRoutes(): Promise<MountedRouteType[]>;
};

/** An app whose features are open and whose routes are composed, but which has no port. */
export type OpenAppType = {
  routes: readonly MountedRouteType[];
  limits: AppLimitsType;
  logger: ILogger;
  dispatch: DispatchType;
  websocket: Bun.WebSocketHandler<unknown> | undefined;
  /** Resolves when the features have finished their work in flight. */
  stopFeatures(): Promise<unknown>;
};

function provideCurrentRequest(container: Container): void {
  const create = (request?: RequestScopeType): CurrentRequest => new CurrentRequest(request as Context);
  container.register(CurrentRequest, {
    usePlan: scopedPlan({ needsRequest: true, create }, "request", "CurrentRequest"),
  });
}

function routeEndpoint(route: MountedRouteType, pipeline: AppPipelineType): EndpointType {
  const controller = controllerHandler(route, pipeline, pipeline.answerChecks(route));
  const handler = compose(pipeline.requestSteps(route), controller);
  return { method: route.method, path: route.fullPath, serve: serving(handler, pipeline, route) };
}

/** Opens what the app needs, and hands each thing to `resources` to close. */
export async function openApp(
  app: DescribedAppType,
  stopping: AbortSignal,
  resources: AsyncDisposableStack,
): Promise<OpenAppType> {
  const { options, container, provided, env, prefix } = app;
  const routes = (await app.getRoutes()).filter((route) => route.env?.includes(env) ?? true);
  holdPrefix(app.servedRouter, prefix, resources);
  const limits = readLimits(options);
  const logger = chooseLogger(options, env);
  for (const route of routes) warnAboutSchemas(route, logger);
  provideCurrentRequest(provided);
  const host = { options, limits, env, prefix, routes, logger, provided, resources, readiness: new Map() };
  const opened = await features.open(host);
  resources.defer(rootContainer.answerFrom(container));

  const services: ServicesType = {
    app: Object.freeze({ env: Object.freeze({ env }) }),
    route: null,
    container,
    logger: opened.telemetry?.withTraceIds(logger) ?? logger,
    limits,
    secrets: secretsOf(options.secret),
    trustedProxies: options.trustProxy && addressList(options.trustProxy),
    stopping,
    chooseLanguage: opened.language.choose,
    defaultPermission: defaultPermission(options.permission, container),
    checkEvent: undefined,
  };
  const describeError = createErrorDescriber(options.reportError, opened.language.translateProblem);
  const responder = createResponder(opened.security.headers, describeError, options.renderError);
  const pipeline = orderSteps(opened, { options, services, responder, describeError });

  const parts = Object.values(opened) as (PartsType | undefined)[];
  const endpoints = [
    ...routes.filter((route) => !route.isSocket).map((route) => routeEndpoint(route, pipeline)),
    ...parts.flatMap((part) => part?.endpoints?.(pipeline) ?? []),
  ];
  const dispatch = createDispatch(endpoints, (refuse) =>
    serving(compose(pipeline.unmatchedSteps(), refuse), pipeline),
  );
  // After the endpoints, which tell the sockets their limits.
  const websocket = opened.sockets?.websocket();
  for (const part of parts) await part?.start?.(pipeline);
  return {
    routes,
    limits,
    logger,
    dispatch,
    websocket: opened.staticFiles?.extendSockets?.(websocket) ?? websocket,
    stopFeatures: () => Promise.all(parts.map((part) => part?.stop?.())),
  };
}
