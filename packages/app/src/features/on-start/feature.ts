import type { TokenType } from "@bannock/container";
import type { ILogger } from "@bannock/http";
import type { FeatureType, PartsType } from "../../core/feature.js";
import { callback } from "../../core/option-rules.js";

export type StartContextType = {
  /** Gives a service as the controllers get it. */
  resolve<Value>(token: TokenType<Value>): Value;
  logger: ILogger;
  /** Aborts when the app begins to stop. */
  signal: AbortSignal;
};

export type OnStartOptionType = {
  /**
   * Runs once services are open, and before the port is. It may return a function, which a stop awaits after
   * the last request and before the database closes.
   */
  onStart?: (context: StartContextType) => unknown;
};

export const onStart: FeatureType<OnStartOptionType, PartsType | undefined> = {
  options: { onStart: callback },
  open({ options: { onStart: work }, resources }) {
    if (!work) return undefined;
    return {
      async start({ services: { container, logger, stopping } }) {
        const finish = await work({ resolve: (token) => container.resolve(token), logger, signal: stopping });
        if (typeof finish === "function") resources.defer(() => finish());
      },
    };
  },
};
