import { type ArgDef, type ArgsDef, type ParsedArgs, parseArgs } from "citty";
import { suggest } from "./suggest.js";
import { UsageError } from "./usage-error.js";

export function spellingsOf(name: string, arg: ArgDef): string[] {
  const aliases = "alias" in arg ? [arg.alias ?? []].flat() : [];
  const negation = arg.type === "boolean" && arg.default === true ? [`no-${name}`] : [];
  return [...aliases, name, ...negation].map((word) => (word.length === 1 ? `-${word}` : `--${word}`));
}

/** citty lets unknown flags and missing values through, and a mistyped `--dry-run` must not run for real. */
function checkWords(words: string[], args: ArgsDef, command: string): void {
  const flags = new Map<string, ArgDef>();
  let room = 0;
  for (const [name, arg] of Object.entries(args)) {
    if (arg.type === "positional") room++;
    else for (const spelling of spellingsOf(name, arg)) flags.set(spelling, arg);
  }
  const rest = [...words];
  let flagsEnded = false;
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    if (word === "--" && !flagsEnded) flagsEnded = true;
    else if (word.startsWith("-") && !flagsEnded) checkFlag(word, rest, flags, command);
    else if (--room < 0) {
      throw new UsageError(`${command} did not expect ${quoted(word)}. See ${command} --help.`);
    }
  }
}

function checkFlag(word: string, rest: string[], flags: Map<string, ArgDef>, command: string): void {
  const [, flag = "", attached] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
  const arg = flags.get(flag);
  if (!arg)
    throw new UsageError(`${command} has no flag ${flag}. ${suggest(flag, [...flags.keys(), "--help"])}`);
  if (arg.type === "boolean") {
    if (attached === undefined || attached === "true" || attached === "false") return;
    throw new UsageError(`${flag} takes no value.`);
  }
  const value = attached ?? (rest[0]?.startsWith("--") ? undefined : rest.shift());
  if (!value) throw new UsageError(`${flag} needs a value.`);
  if (arg.type === "enum" && arg.options && !arg.options.includes(value)) {
    throw new UsageError(`${flag} cannot be ${quoted(value)}. ${suggest(value, arg.options)}`);
  }
}

/** A word that the user typed, unless it is a URL, which may hold a password. */
export function quoted(word: string): string {
  return /:\/\/|@/.test(word) ? "a URL here" : JSON.stringify(word);
}

export function readArguments(words: string[], args: ArgsDef, command: string): ParsedArgs {
  checkWords(words, args, command);
  try {
    return parseArgs(words, args);
  } catch (error) {
    const missing = /^Missing required (?:positional )?argument: (.+)$/.exec((error as Error).message)?.[1];
    if (!missing) throw error;
    const needed = missing.startsWith("-") ? missing : `<${missing.toLowerCase()}>`;
    throw new UsageError(`${command} needs ${needed}. See ${command} --help.`);
  }
}
