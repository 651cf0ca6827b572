import { either } from "@bannock/common/options";
import type { Environment, ILogger } from "@bannock/http";
import { isDevelopment } from "@bannock/http/internal";
import type { FeatureType } from "../../core/feature.js";
import { flag, hasMethods } from "../../core/option-rules.js";
import type { RuntimeType } from "../../core/runtime.js";
import type { StepType } from "../../core/step.js";
import { createLogger } from "./logger.js";

export type LoggingOptionsType = {
  /** Any pino-shaped logger; `false` is silent. */
  logger?: ILogger | false;
  /** Logs each request. Defaults to true in `local` and `development`. */
  accessLog?: boolean;
};

/** Apart from `open`, since every feature is given the logger. */
export function chooseLogger({ logger }: LoggingOptionsType, env: Environment): ILogger {
  if (logger === false) return createLogger({ level: "silent" });
  return logger ?? createLogger({ readable: isDevelopment(env) });
}

export const logging: FeatureType<
  LoggingOptionsType,
  { accessLogStep(runtime: RuntimeType): StepType } | undefined
> = {
  options: {
    logger: [
      either((logger) => logger === false, hasMethods("debug", "info", "warn", "error", "child")),
      "false, or a logger with debug, info, warn, error and child",
    ],
    accessLog: flag,
  },
  async open({ options, env }) {
    if (!(options.accessLog ?? isDevelopment(env))) return undefined;
    const { accessLogStep } = await import("./access-log.js");
    return { accessLogStep };
  },
};
