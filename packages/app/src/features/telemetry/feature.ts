import type { ILogger } from "@bannock/http";
import type { SQL } from "bun";
import type { FeatureType } from "../../core/feature.js";
import { flag } from "../../core/option-rules.js";
import type { MountedRouteType, RuntimeType } from "../../core/runtime.js";
import type { StepType } from "../../core/step.js";

export type TelemetryOptionType = {
  /** Reports spans and durations through `@opentelemetry/api`. Start the SDK before the app. */
  telemetry?: boolean;
};

export type TelemetryPartsType = {
  /** `pattern` is the matched route's whole path. */
  requestStep(pattern: string | undefined, runtime: RuntimeType): StepType;
  messageStep(route: MountedRouteType): StepType;
  withTraceIds(logger: ILogger): ILogger;
};

export const telemetry: FeatureType<
  TelemetryOptionType,
  TelemetryPartsType | undefined,
  { database: { sql: SQL } | undefined }
> = {
  options: { telemetry: flag },
  async open({ options, resources }, { database }) {
    if (!options.telemetry) return undefined;
    const { loadApi } = await import("./api.js");
    const api = await loadApi();
    const { createRequestTracer, messageStep } = await import("./requests.js");
    const { traceQueries } = await import("./queries.js");
    const { withTraceIds } = await import("./logs.js");
    if (database) resources.defer(traceQueries(api, database.sql));
    return {
      requestStep: createRequestTracer(api),
      messageStep: (route) => messageStep(api, route),
      withTraceIds: (logger) => withTraceIds(api, logger),
    };
  },
};
