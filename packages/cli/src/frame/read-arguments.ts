import { parseArgs } from "node:util";
import type { ArgumentsType, ArgumentType } from "./command.js";
import { suggest } from "./suggest.js";
import { UsageError } from "./usage-error.js";

type FlagTokenType = { rawName: string; value: string | undefined; inlineValue: boolean | undefined };
type ReadValuesType = Record<string, string | string[] | boolean | undefined>;

export function listSpellings(name: string, arg: ArgumentType): string[] {
  const spellings = [`--${name}`];
  if (arg.alias) spellings.unshift(`-${arg.alias}`);
  if (arg.default === true) spellings.push(`--no-${name}`);
  return spellings;
}

export function isRequired(arg: ArgumentType): boolean {
  return arg.default === undefined && (arg.required ?? arg.type === "positional");
}

/** A word that the user typed, unless it is a URL, which may hold a password. */
export function quoted(word: string): string {
  return /:\/\/|@/.test(word) ? "a URL here" : JSON.stringify(word);
}

function readBoolean({ rawName, value = "true" }: FlagTokenType, name: string): boolean {
  if (value !== "true" && value !== "false") throw new UsageError(`${rawName} takes no value.`);
  const isNegated = rawName === `--no-${name}`;
  return (value === "true") !== isNegated;
}

function readText({ rawName, value, inlineValue }: FlagTokenType): string {
  const isNextFlag = !inlineValue && value?.startsWith("--");
  if (!value || isNextFlag) throw new UsageError(`${rawName} needs a value.`);
  // parseArgs keeps the sign of `-p=4000`.
  return inlineValue && !rawName.startsWith("--") ? value.replace(/^=/, "") : value;
}

/** Strict mode would refuse the same mistakes, but in words that suggest nothing and may repeat a password. */
function tokenize(words: string[], flags: [string, ArgumentType][]) {
  const options = flags.map(([name, { type, alias }]) => [name, { type, ...(alias && { short: alias }) }]);
  return parseArgs({ args: words, options: Object.fromEntries(options), strict: false, tokens: true }).tokens;
}

/** The value of each of `args`. An unknown flag is an error: a mistyped `--dry-run` must not run for real. */
export function readArguments(words: string[], args: ArgumentsType, command: string): ReadValuesType {
  const all = Object.entries(args);
  const flags = all.filter(([, arg]) => arg.type !== "positional");
  const unfilled = all.filter(([, arg]) => arg.type === "positional").map(([name]) => name);
  const values: ReadValuesType = Object.fromEntries(
    all.map(([name, arg]) => [name, arg.multiple ? [] : arg.default]),
  );

  const takeWord = (word: string): void => {
    const name = unfilled.shift();
    if (!name) throw new UsageError(`${command} did not expect ${quoted(word)}. See ${command} --help.`);
    values[name] = word;
  };
  const takeFlag = (token: FlagTokenType, typed: string): void => {
    const flag = flags.find((candidate) => listSpellings(...candidate).includes(token.rawName));
    if (!flag) {
      const choices = [...flags.flatMap((candidate) => listSpellings(...candidate)), "--help"];
      throw new UsageError(`${command} has no flag ${typed}. ${suggest(typed, choices)}`);
    }
    const [name, arg] = flag;
    const earlier = values[name];
    if (arg.type === "boolean") values[name] = readBoolean(token, name);
    else if (Array.isArray(earlier)) earlier.push(readText(token));
    else values[name] = readText(token);
  };

  for (const token of tokenize(words, flags)) {
    if (token.kind === "positional") takeWord(token.value);
    if (token.kind === "option") takeFlag(token, words[token.index]?.split("=")[0] ?? token.rawName);
  }
  for (const [name, arg] of all) {
    if (!isRequired(arg) || values[name] !== undefined) continue;
    const needed = arg.type === "positional" ? `<${name}>` : `--${name}`;
    throw new UsageError(`${command} needs ${needed}. See ${command} --help.`);
  }
  return values;
}
