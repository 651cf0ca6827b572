import type { ArgsDef, ParsedArgs } from "citty";

export type CommandType<Args extends ArgsDef = ArgsDef> = {
  /** One line, with no full stop. */
  description: string;
  /** Whole command lines, shown by `--help`. */
  examples: [string, ...string[]];
  /** Flags and positional arguments, in citty's format. */
  args?: Args;
  /** Each is loaded only when it is run or listed. */
  subCommands?: Record<string, () => Promise<{ default: AnyCommandType }>>;
  /** What to say of a command that people expect from other tools, and this one lacks. */
  hints?: Record<string, string>;
  /**
   * An `Exception` thrown here is shown as its message alone, and the exit code is 1. To fail after
   * printing a report, return the exit code. The process ends when this settles, so a server must await
   * its own end.
   */
  run?(context: { args: ParsedArgs<Args> }): Promise<unknown> | unknown;
};

export type AnyCommandType = Omit<CommandType, "run"> & { run?(context: never): unknown };

export function defineCommand<const Args extends ArgsDef>(command: CommandType<Args>): CommandType<Args> {
  return command;
}
