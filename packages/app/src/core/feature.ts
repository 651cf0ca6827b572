// The contract that a feature is written against. An app starts in two stages:
//
// 1. Each feature's `open` runs, in the order of the list, with a `HostType`. One that the app does not use gives
//    undefined. Otherwise it imports the rest of its folder, opens what it needs, and gives its parts.
// 2. The routes are composed from those parts, and each feature's `endpoints` is called with a `PipelineType`.
import type { RuleType } from "@bannock/common/options";
import type { Container } from "@bannock/container/internal";
import type { Environment, ILogger } from "@bannock/http";
import type { EndpointType } from "./dispatch/dispatch.js";
import type { CoreLimitsType, CoreOptionsType } from "./options.js";
import type { MountedRouteType, RuntimeType } from "./runtime.js";
import type { Awaitable, StepsType } from "./step.js";

/** The app, as a feature sees it. Of the options and limits, it sees its own and the core's. */
export type HostType<Options = unknown, Limits = unknown> = {
  options: CoreOptionsType & Options;
  limits: CoreLimitsType & Limits;
  env: Environment;
  prefix: string;
  /** Those that this environment serves. */
  routes: readonly MountedRouteType[];
  logger: ILogger;
  /** Where a feature registers what it offers for injection. */
  provided: Container;
  /** Closed when the app has stopped, latest first. */
  resources: AsyncDisposableStack;
  /** What readiness asks, by name. A check fails by throwing or by giving false. */
  readiness: Map<string, () => unknown>;
};

/** The steps of the whole app, for a feature that serves requests itself. */
export type PipelineType = RuntimeType & {
  /** What every request passes, whether or not a route matches. `pattern` is the path that did. */
  appSteps(pattern?: string): StepsType;
  /** What a request to this route must pass before it is answered. */
  admissionSteps(route: MountedRouteType): StepsType;
  /** The admission of a request that a client's socket stands in for. It is not in the access log. */
  watchSteps(route: MountedRouteType): StepsType;
  /** The same, when the app itself asks again. No rate limit counts it. */
  recheckSteps(route: MountedRouteType): StepsType;
  /** What each message of an open socket passes. */
  messageSteps(route: MountedRouteType): StepsType;
};

/** The parts that the app takes from any feature. Its steps it exposes under names of its own. */
export type PartsType = {
  endpoints?(pipeline: PipelineType): EndpointType[];
  /** Called once every route is built, and before the first request. */
  start?(runtime: RuntimeType): Promise<void>;
  /** Called when the app begins to stop, and awaited with the requests in flight. */
  stop?(): Promise<void>;
};

/** `Needs` names the parts of earlier features that this one is given. */
export type FeatureType<Options, Parts, Needs = unknown, Limits = unknown> = {
  options: Record<keyof Options, RuleType>;
  limits?: { defaults: Limits; rules: Record<keyof Limits, RuleType> };
  open: (host: HostType<Options, Limits>, earlier: Needs) => Awaitable<Parts>;
};
