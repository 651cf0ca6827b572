// Bun picks `.env` files by NODE_ENV alone, before any of our code runs, and takes development's for every name
// that it does not know. So each command works out its environment here, and has the files read again.
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { readEnvironmentName } from "@bannock/common/environment";
import { detectEncoding } from "@bannock/common/text-encoding";
import { printWarning } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { askBun, type VariablesType } from "./ask-bun.js";

const KNOWN_TO_BUN = ["development", "production", "test"];
const OTHER_SPELLINGS = new Map([
  // `.env.local` is every environment's.
  ["local", "development"],
  ["dev", "development"],
  ["prod", "production"],
]);

/** The name in the environment's files, as in `.env.production`. */
function chooseSuffix(variables: VariablesType): string {
  const { name = "development" } = readEnvironmentName(variables);
  return OTHER_SPELLINGS.get(name) ?? name;
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === false;
}

/** Each outranks those before it. */
function listFiles(suffix: string): string[] {
  const personal = suffix === "test" ? [] : [".env.local"];
  return [".env", `.env.${suffix}`, ...personal, `.env.${suffix}.local`].filter(isFile);
}

/** Bun passes over such a file, or garbles it, without a word. */
function refuseOtherEncodings(file: string): void {
  // A secret manager's pipe can be read only once.
  if (!statSync(file).isFile()) return;
  const bytes = readFileSync(file);
  if (detectEncoding(bytes) !== "utf-8" || bytes.includes(0)) {
    throw new UsageError(`${file} is saved as UTF-16 or UTF-32, which Bun does not read. Save it as UTF-8.`);
  }
  const lines = bytes.toString("latin1").split(/\r\n?|\n/);
  const isGarbled = (line: string): boolean => !isUtf8(Buffer.from(line.replace(/(^|\s)#.*/s, ""), "latin1"));
  const index = lines.findIndex(isGarbled);
  if (index !== -1) {
    throw new UsageError(`Line ${index + 1} of ${file} is in a legacy code page. Save the file as UTF-8.`);
  }
}

function readFiles(real: VariablesType, suffix: string): VariablesType {
  const files = listFiles(suffix);
  if (files.length === 0) return real;
  files.forEach(refuseOtherEncodings);
  const flags = KNOWN_TO_BUN.includes(suffix) ? [] : files.map((file) => `--env-file=${file}`);
  // BUN_ENV outranks NODE_ENV in Bun's choice of files, and leaves a file free to set NODE_ENV.
  const { BUN_ENV: _, ...loaded } = askBun({ ...real, BUN_ENV: suffix }, flags);
  return { ...loaded, ...real };
}

function warnOfUnreadFile(real: VariablesType, suffix: string): void {
  const usual = `.env.${chooseSuffix({ NODE_ENV: real.NODE_ENV })}`;
  const own = `.env.${suffix}`;
  if (KNOWN_TO_BUN.includes(suffix) || isFile(own) || !isFile(usual)) return;
  printWarning(`The environment is ${suffix}, so ${usual} is not read. Put its variables in ${own}.`);
}

/** The `real` variables, and beneath them those of their environment's files and of no other's. */
export function addEnvFiles(real: VariablesType): VariablesType {
  let suffix = chooseSuffix(real);
  let variables = readFiles(real, suffix);
  // `.env` may name the environment itself. A leftover one must not lead production to development's files.
  const named = chooseSuffix(variables);
  if (named !== suffix && named !== "development") {
    const again = readFiles(real, named);
    if (chooseSuffix(again) === named) [suffix, variables] = [named, again];
  }
  warnOfUnreadFile(real, suffix);
  return variables;
}
