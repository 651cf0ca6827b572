import { existsSync, readFileSync } from "node:fs";
import { askBun, type VariablesType } from "./ask-bun.js";

/** Linux keeps the variables that a process was started with. */
const STARTING_VARIABLES = "/proc/self/environ";

/** Whether Bun was told which files to read, if any. What it has read is then the user's own choice. */
export function hasEnvFileFlag(): boolean {
  return process.execArgv.some((flag) => /^--(no-)?env-file\b/.test(flag));
}

function keepOnly(variables: VariablesType, isKept: (name: string) => boolean): VariablesType {
  return Object.fromEntries(Object.entries(variables).filter(([name]) => isKept(name)));
}

/** `loaded`, less each variable that Bun gives the same value when it is left out: those came from a file. */
export function subtractFiles(loaded: VariablesType): VariablesType {
  const reloadWithout = (names: string[]): VariablesType =>
    askBun(keepOnly(loaded, (name) => !names.includes(name)));
  const inFiles = Object.keys(askBun({ NODE_ENV: loaded.NODE_ENV })).filter((name) => name !== "NODE_ENV");
  const together = reloadWithout(inFiles);
  // A value that is built from a real variable comes out the same only while that one is there.
  const isFromFile = (name: string): boolean =>
    together[name] === loaded[name] || reloadWithout([name])[name] === loaded[name];
  return keepOnly(loaded, (name) => !inFiles.includes(name) || !isFromFile(name));
}

/** What the shell or the host gave this process. `process.env` also holds what Bun read from `.env` files. */
export function readRealVariables(): VariablesType {
  if (hasEnvFileFlag()) return { ...process.env };
  if (!existsSync(STARTING_VARIABLES)) return subtractFiles({ ...process.env });
  const entries = readFileSync(STARTING_VARIABLES, "utf8").split("\0");
  const names = new Set(entries.map((entry) => entry.split("=")[0]));
  return keepOnly(process.env, (name) => names.has(name));
}
