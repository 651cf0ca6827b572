import { enterEnvironment } from "../env/enter-environment.js";
import { kitVersion } from "../kit.js";
import type { AnyCommandType } from "./command.js";
import { renderHelp } from "./help.js";
import { print } from "./output.js";
import { quoted, readArguments } from "./read-arguments.js";
import { reportError } from "./report-error.js";
import { suggest } from "./suggest.js";
import { UsageError } from "./usage-error.js";

const isHelp = (word: string): boolean => word === "--help" || word === "-h";

async function dispatch(command: AnyCommandType, path: string[], words: string[]): Promise<unknown> {
  const name = path.join(" ");
  const { subCommands, hints = {} } = command;
  const [first, ...rest] = words;
  if (subCommands && first === "help") return dispatch(command, path, [...rest, "--help"]);
  if (subCommands && first !== undefined && !first.startsWith("-")) {
    const load = Object.hasOwn(subCommands, first) ? subCommands[first] : undefined;
    if (load) return dispatch((await load()).default, [...path, first], rest);
    const advice = Object.hasOwn(hints, first) ? hints[first] : suggest(first, Object.keys(subCommands));
    throw new UsageError(`${name} has no command ${quoted(first)}. ${advice}`);
  }
  if (path.length === 1 && (first === "--version" || first === "-v")) return print(kitVersion());
  if (words.some(isHelp) || (!command.run && first === undefined)) {
    return print(await renderHelp(command, path));
  }
  if (!command.run) {
    const choices = [
      ...Object.keys(subCommands ?? {}),
      "--help",
      ...(path.length === 1 ? ["--version"] : []),
    ];
    const flag = first?.split("=")[0] ?? "";
    throw new UsageError(`${name} needs a command before ${flag}. ${suggest(flag, choices)}`);
  }
  const args = readArguments(words, command.args ?? {}, name);
  if (!command.skipsEnvFiles) enterEnvironment();
  return command.run({ args } as never);
}

/** Runs the command that `words` name, and gives the exit code. */
export async function runCli(root: AnyCommandType, words: string[]): Promise<number> {
  try {
    const result = await dispatch(root, ["bannock"], words);
    return typeof result === "number" ? result : Number(process.exitCode ?? 0);
  } catch (error) {
    reportError(error);
    return 1;
  }
}
