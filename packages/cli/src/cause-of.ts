import { globSync, readFileSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { Exception } from "@bannock/exception";
import { suggest } from "./frame/suggest.js";
import { kitFolder } from "./kit.js";

/** What Bun's build and resolve errors add to an error. */
type LoadErrorType = Partial<
  Error & { position: { file: string; line: number } | null; specifier: string; referrer: string }
>;

function failureOf(attempt: () => unknown): LoadErrorType | undefined {
  try {
    attempt();
    return undefined;
  } catch (error) {
    return error instanceof AggregateError ? error.errors[0] : (error as LoadErrorType);
  }
}

/** Bun does not say which imported JSON file is broken, so this looks for one that fails in the same words. */
function brokenJson(message: string): string | undefined {
  for (const file of globSync("**/*.json", { exclude: (path) => basename(path) === "node_modules" })) {
    // Bun lets these hold comments.
    if (/^[jt]sconfig\b/.test(basename(file))) continue;
    const read = (): string => readFileSync(file, "utf8").replace(/^\uFEFF/, "");
    if (failureOf(() => JSON.parse(read()))?.message !== message) continue;
    const found = failureOf(() => new Bun.Transpiler().transformSync(read(), "json" as Bun.JavaScriptLoader));
    return found?.position
      ? `${found.message}\n  at ${file}:${found.position.line}`
      : `${message}\n  at ${file}`;
  }
  return undefined;
}

/** Bun says of a wrong subpath that the whole package is missing. */
function wrongSubpath({ specifier = "", referrer = "" }: LoadErrorType): string | undefined {
  if (!/^bannock(\/|$)/.test(specifier)) return undefined;
  const { exports } = JSON.parse(readFileSync(join(kitFolder, "package.json"), "utf8"));
  const entries = Object.keys(exports)
    .filter((entry) => !entry.endsWith(".json"))
    .map((entry) => entry.slice(2));
  const typed = specifier.slice("bannock/".length);
  if (entries.includes(typed)) return undefined;
  const advice = suggest(typed, entries);
  return `"${specifier}" is not a module: write bannock/<name>. ${advice}\n  at ${relative(".", referrer)}`;
}

/** Why a user's module did not load: the message and the place, without the frames of Bun and of libraries. */
export function causeOf(error: unknown): string {
  if (error instanceof AggregateError) return error.errors.map(causeOf).join("\n");
  const { name, message, stack, position } = Object(error) as LoadErrorType;
  if (message === undefined) return Bun.inspect(error);
  const isJsonImport = !stack && message.startsWith("JSON Parse error");
  const found = isJsonImport ? brokenJson(message) : wrongSubpath(error as LoadErrorType);
  if (found) return found;
  const frames = [...(stack ?? "").matchAll(/^\s+at (?:.* \()?(.+?:\d+):\d+\)?$/gm)].map((frame) => frame[1]);
  const own = frames.find((frame) => frame?.startsWith(process.cwd()) && !frame.includes("node_modules"));
  const place = position ? `${position.file}:${position.line}` : own;
  const kind = error instanceof Exception || name === "Error" || name?.endsWith("Message") ? "" : `${name}: `;
  return `${kind}${message}${place ? `\n  at ${place.replace(`${process.cwd()}/`, "")}` : ""}`;
}
