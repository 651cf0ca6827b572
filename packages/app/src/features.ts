// The one file that knows every feature, and the order of a request's steps.

import type { PipelineType } from "./core/feature.js";
import { FeatureList } from "./core/feature-list.js";
import { authenticateStep, hostStep, ipStep, rolesStep } from "./core/guards.js";
import { inputsStep, messagePayloadStep, payloadStep, urlInputsStep } from "./core/inputs.js";
import { middlewareSteps } from "./core/middleware.js";
import { checkStep, rulesStep } from "./core/permission.js";
import { responseCheck } from "./core/response-schema.js";
import type { MountedRouteType, RuntimeType } from "./core/runtime.js";
import type { AnswerCheckType, StepsType } from "./core/step.js";
import { cache } from "./features/cache/feature.js";
import { compress } from "./features/compress/feature.js";
import { cors } from "./features/cors/feature.js";
import { database } from "./features/database/feature.js";
import { health } from "./features/health/feature.js";
import { language } from "./features/language/feature.js";
import { live } from "./features/live/feature.js";
import { logging } from "./features/logging/feature.js";
import { mount } from "./features/mount/feature.js";
import { onStart } from "./features/on-start/feature.js";
import { openapi } from "./features/openapi/feature.js";
import { rateLimit } from "./features/rate-limit/feature.js";
import { redis } from "./features/redis/feature.js";
import { resources } from "./features/resources/feature.js";
import { security } from "./features/security/feature.js";
import { sockets } from "./features/sockets/feature.js";
import { staticFiles } from "./features/static/feature.js";
import { telemetry } from "./features/telemetry/feature.js";

/** They open from the top and close from the bottom. A feature may use the parts of those above it. */
export const features = new FeatureList()
  .add("logging", logging)
  .add("database", database)
  .add("telemetry", telemetry)
  .add("language", language)
  .add("redis", redis)
  .add("compress", compress)
  .add("cors", cors)
  .add("security", security)
  .add("cache", cache)
  .add("rateLimit", rateLimit)
  .add("resources", resources)
  .add("sockets", sockets)
  .add("live", live)
  .add("health", health)
  .add("openapi", openapi)
  .add("mount", mount)
  .add("staticFiles", staticFiles)
  .add("onStart", onStart);

export type OpenedType = Awaited<ReturnType<typeof features.open>>;

export type AppPipelineType = PipelineType & {
  requestSteps(route: MountedRouteType): StepsType;
  answerChecks(route: MountedRouteType): (AnswerCheckType | undefined)[];
  unmatchedSteps(): StepsType;
};

export function orderSteps(opened: OpenedType, runtime: RuntimeType): AppPipelineType {
  const appSteps = (pattern?: string): StepsType => [
    opened.telemetry?.requestStep(pattern, runtime),
    opened.logging?.accessLogStep(runtime),
    opened.compress?.step(runtime),
    opened.cors.step,
    ...middlewareSteps(runtime.options.middleware, runtime),
    opened.rateLimit?.appStep,
  ];

  const inputSteps = (route: MountedRouteType): StepsType => [
    inputsStep(route, runtime),
    rulesStep(route, runtime),
    checkStep(route, runtime),
  ];

  /** With `authorize`, a caller may be refused before the body is read. */
  const recordSteps = (route: MountedRouteType): StepsType => [
    urlInputsStep(route, runtime),
    rulesStep(route, runtime),
    opened.resources?.beforeBody(route),
    payloadStep(route, runtime),
    checkStep(route, runtime),
    opened.resources?.afterBody(route),
  ];

  const admissionSteps = (route: MountedRouteType): StepsType => [
    opened.live?.aroundMiddleware(route),
    opened.cache?.aroundMiddleware(route),
    ...appSteps(route.fullPath),
    ipStep(route),
    hostStep(route),
    opened.sockets?.originStep(route),
    opened.security.crossSiteStep(route),
    authenticateStep(runtime),
    opened.live?.userTagStep(route),
    opened.rateLimit?.routeStep(route),
    rolesStep(route, runtime),
    ...middlewareSteps(route.middleware, runtime),
    ...(route.authorize ? recordSteps(route) : inputSteps(route)),
  ];

  const handlerSteps = (route: MountedRouteType): StepsType => [
    opened.cache?.aroundHandler(route),
    opened.live?.aroundHandler(route),
  ];

  return {
    ...runtime,
    appSteps,
    admissionSteps,
    watchSteps: (route) =>
      orderSteps({ ...opened, logging: undefined, telemetry: undefined }, runtime).admissionSteps(route),
    recheckSteps: (route) => orderSteps({ ...opened, rateLimit: undefined }, runtime).watchSteps(route),
    requestSteps: (route) => [...admissionSteps(route), ...handlerSteps(route)],
    answerChecks: (route) => [opened.resources?.answerCheck(route), responseCheck(route)],
    messageSteps: (route) => [
      opened.telemetry?.messageStep(route),
      messagePayloadStep(route),
      rulesStep(route, runtime),
      checkStep(route, runtime),
      ...handlerSteps(route),
    ],
    unmatchedSteps: () => [...appSteps(), opened.staticFiles?.step],
  };
}
