import { readEnvironmentName } from "@bannock/common/environment";
import { connect } from "@bannock/database";
import { addressOf, isLocal } from "@bannock/database/internal";
import type { MigrationDownOptionsType } from "@bannock/migrations";
import type { ValuesType } from "../../frame/command.js";
import { UsageError } from "../../frame/usage-error.js";
import { dryRunFlag, locationFlags, locationOf } from "./flags.js";
import { progress } from "./progress.js";

export const revertFlags = {
  steps: { type: "string", valueHint: "n", description: "How many, from the last applied (default: 1)" },
  to: {
    type: "string",
    valueHint: "version",
    description: "All that are newer than this version; 0 for all",
  },
  force: { type: "boolean", description: "Allow it in production, or on a database that is not local" },
  ...dryRunFlag,
  ...locationFlags,
} as const;

/** Why reverting needs `--force`, if it does. No connection is made to find out. */
async function riskOf(url: string | undefined): Promise<string | undefined> {
  const { variable, name } = readEnvironmentName(process.env);
  if (name === "production" || name === "prod") return `${variable} is ${name}`;
  await using sql = connect(url);
  return isLocal(sql) ? undefined : `${addressOf(sql)} is not local`;
}

/** The options that `down` and `redo` share, once their guard has let them by. */
export async function revertOptionsOf(
  args: ValuesType<typeof revertFlags>,
): Promise<MigrationDownOptionsType> {
  const { steps, to, force, "dry-run": dryRun } = args;
  if (steps !== undefined && to !== undefined) throw new UsageError("Give either --steps or --to, not both.");
  if (steps !== undefined && !/^0*[1-9]\d*$/.test(steps)) {
    throw new UsageError(`--steps must be a whole number from 1 up, not ${steps}.`);
  }
  const risk = force || dryRun ? undefined : await riskOf(args.url);
  if (risk) {
    throw new UsageError(
      `Reverting can destroy data, and ${risk}. Add --force to go ahead, or --dry-run to see the plan.`,
    );
  }
  return {
    ...locationOf(args),
    ...progress(dryRun),
    steps: steps === undefined ? undefined : Number(steps),
    to,
  };
}
