import type { AnyCommandType, ArgumentType } from "./command.js";
import { columns, paint } from "./output.js";
import { isRequired, listSpellings } from "./read-arguments.js";

function section(title: string, rows: string[][]): string[] {
  return rows.length === 0 ? [] : [`${paint("bold", title)}\n${columns(rows, "  ")}`];
}

function describe(arg: ArgumentType): string {
  const hasDefault = arg.default !== undefined && arg.type !== "boolean";
  return `${arg.description ?? ""}${hasDefault ? ` (default: ${arg.default})` : ""}`;
}

function flagRow([name, arg]: [string, ArgumentType]): string[] {
  const hint = arg.valueHint ?? "value";
  const value = arg.type === "boolean" ? "" : ` <${hint}>`;
  return [paint("cyan", listSpellings(name, arg).join(", ")) + value, describe(arg)];
}

function placeholder([name, arg]: [string, ArgumentType]): string {
  return isRequired(arg) ? `<${name}>` : `[${name}]`;
}

/** The `--help` page of the command that `path` names. */
export async function renderHelp(command: AnyCommandType, path: string[]): Promise<string> {
  const args = Object.entries(command.args ?? {});
  const positionals = args.filter(([, arg]) => arg.type === "positional");
  const flags = args.filter(([, arg]) => arg.type !== "positional");
  flags.push(["help", { type: "boolean", alias: "h", description: "Show this help" }]);
  if (path.length === 1) {
    flags.push(["version", { type: "boolean", alias: "v", description: "Show the version" }]);
  }
  const commands = await Promise.all(
    Object.entries(command.subCommands ?? {}).map(async ([name, load]) => [
      paint("cyan", name),
      (await load()).default.description,
    ]),
  );
  const usage = [...path, ...(command.subCommands ? ["<command>"] : positionals.map(placeholder)), "[flags]"];
  return [
    command.description,
    ...section("Usage", [[usage.join(" ")]]),
    ...section("Commands", commands),
    ...section(
      "Arguments",
      positionals.map(([name, arg]) => [paint("cyan", name), describe(arg)]),
    ),
    ...section("Flags", flags.map(flagRow)),
    ...section(
      "Examples",
      command.examples.map((example) => [example]),
    ),
  ].join("\n\n");
}
