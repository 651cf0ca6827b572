// What the sockets feature offers to a feature that serves a socket of its own.
import type { ProblemType } from "@bannock/exception";
import type { Context, ServicesType } from "@bannock/http/internal";
import type { AdmissionType, Hub } from "@bannock/socket/internal";
import type { ServeType } from "./dispatch/dispatch.js";
import type { RuntimeType } from "./runtime.js";
import type { StepsType, StepType } from "./step.js";

export type UpgradeSettingsType = {
  services: ServicesType;
  /** What the upgrade must pass. */
  steps: StepsType;
  /** Describes the connection, once the upgrade has passed. */
  accept(context: Context, parameters: Record<string, string>): Omit<AdmissionType, "offer" | "expiresAt">;
};

/** Sends a made-up request through some steps. Gives their refusal, or undefined if it passed. It never rejects. */
export type CheckType = (context: Context) => Promise<ProblemType | undefined>;

export type SocketServerType = {
  hub: Hub;
  /** Refuses a page of another site. */
  checkOrigin: StepType;
  serveUpgrades(settings: UpgradeSettingsType, runtime: RuntimeType): ServeType;
  createCheck(steps: StepsType, runtime: RuntimeType): CheckType;
};
