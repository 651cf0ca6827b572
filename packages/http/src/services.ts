import type { AddressListType } from "@bannock/common/addresses";
import type { Container } from "@bannock/container/internal";
import type { LocaleInfoType, TranslateType } from "@bannock/translation";
import type { LimitsType } from "./limits.js";
import type { HeaderListType } from "./response/reply.js";
import type { ContextType, RouteInfoType } from "./types/context.js";
import type { ILogger } from "./types/logger.js";

/** One of the app's languages, prepared at start-up. */
export type LanguageType = {
  readonly info: LocaleInfoType;
  readonly t: TranslateType;
  readonly has: (key: string) => boolean;
  /** What a response that used this language carries. */
  readonly headers: HeaderListType;
};

/** What all of a route's requests share. The app builds it at start-up, and no request changes it. */
export type SharedServicesType<Context> = {
  readonly app: ContextType["app"];
  readonly route: RouteInfoType | null;
  /** The route's own status of a success, and those of its error codes. */
  readonly status?: number | undefined;
  readonly errors?: ReadonlyMap<string | undefined, number> | undefined;
  readonly container: Container;
  readonly logger: ILogger;
  /** With the route's `bodyLimit`, if it has one. */
  readonly limits: LimitsType;
  /** On a route, those without it: what a streamed form may hold beside its files, however large those are. */
  readonly appLimits?: LimitsType;
  /** The first signs; all verify. */
  readonly secrets: readonly string[];
  readonly trustedProxies: AddressListType | undefined;
  /** Aborts when the app begins to stop. */
  readonly stopping: AbortSignal;
  readonly chooseLanguage: (context: Context) => LanguageType;
  readonly defaultPermission: (context: Context) => ContextType["permission"];
  /** Checks and strips the data of a server-sent event. */
  readonly checkEvent: ((data: unknown) => unknown) | undefined;
};
