import { readdirSync } from "node:fs";
import { addEnvFiles } from "./env-files.js";
import { hasEnvFileFlag, readRealVariables } from "./real-variables.js";

/**
 * Returns if this process has its environment's variables. If Bun read other files, the command starts again with
 * the right ones: setting `process.env` would not reach what Bun reads for itself, such as `REDIS_URL`.
 */
export function enterEnvironment(): void {
  if (hasEnvFileFlag() || !readdirSync(".").some((name) => name.startsWith(".env"))) return;
  const env = addEnvFiles(readRealVariables());
  if (Bun.deepEquals(env, { ...process.env })) return;
  const command = [process.execPath, ...process.execArgv, "--no-env-file", ...process.argv.slice(1)];
  if (process.platform !== "win32") process.execve?.(process.execPath, command, env);
  process.exit(Bun.spawnSync(command, { env, stdio: ["inherit", "inherit", "inherit"] }).exitCode);
}
