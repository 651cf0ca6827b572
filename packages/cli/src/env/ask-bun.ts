import { UsageError } from "../frame/usage-error.js";

export type VariablesType = Record<string, string | undefined>;

// A preload script may print too, so a NUL marks where the answer starts.
const PRINT_VARIABLES = 'fs.writeSync(1, "\\0" + JSON.stringify(process.env)); process.exit(0)';

/**
 * The variables that Bun ends up with when it starts with `given` and `flags`. Only Bun's own reader agrees
 * with Bun on every way to write a value: quotes, escapes, `$NAME` and `${NAME:-default}`.
 */
export function askBun(given: VariablesType, flags: string[] = []): VariablesType {
  const { success, stdout, stderr } = Bun.spawnSync([process.execPath, ...flags, "--eval", PRINT_VARIABLES], {
    env: given,
  });
  if (!success) throw new UsageError(`Bun could not read the .env files: ${stderr.toString().trim()}`);
  return JSON.parse(stdout.toString().split("\0").at(-1) ?? "");
}
