/** A flag, or a word that stands by its position. */
export type ArgumentType = {
  type: "string" | "boolean" | "positional";
  description: string;
  /** One letter, as in `-p`. */
  alias?: string;
  /** What `--help` calls the value. */
  valueHint?: string;
  /** A boolean whose default is true also has the spelling `--no-<name>`. */
  default?: string | boolean;
  /** By default a positional argument is required, and a flag is not. */
  required?: boolean;
  /** The flag may be repeated, and its values come as a list. */
  multiple?: boolean;
};

export type ArgumentsType = Record<string, ArgumentType>;

type AbsentType<Argument> = Argument extends { default: unknown } | { required: true }
  ? never
  : Argument extends { type: "positional"; required?: never }
    ? never
    : undefined;

type ValueType<Argument extends ArgumentType> = Argument extends { multiple: true }
  ? string[]
  : (Argument["type"] extends "boolean" ? boolean : string) | AbsentType<Argument>;

export type ValuesType<Args extends ArgumentsType> = { [Name in keyof Args]: ValueType<Args[Name]> };

export type CommandType<Args extends ArgumentsType = ArgumentsType> = {
  /** One line, with no full stop. */
  description: string;
  /** Whole command lines, shown by `--help`. */
  examples: [string, ...string[]];
  args?: Args;
  /** Each is loaded only when it is run or listed. */
  subCommands?: Record<string, () => Promise<{ default: AnyCommandType }>>;
  /** What to say of a command that people expect from other tools, and this one lacks. */
  hints?: Record<string, string>;
  /** The command loads no `.env` file into its own process: it needs none, or starts a process that gets them. */
  skipsEnvFiles?: boolean;
  /**
   * An `Exception` thrown here is shown as its message alone, and the exit code is 1. To fail after
   * printing a report, return the exit code. The process ends when this settles, so a server must await
   * its own end.
   */
  run?(context: { args: ValuesType<Args> }): Promise<unknown> | unknown;
};

export type AnyCommandType = Omit<CommandType, "run"> & { run?(context: never): unknown };

export function defineCommand<const Args extends ArgumentsType>(
  command: CommandType<Args>,
): CommandType<Args> {
  return command;
}
