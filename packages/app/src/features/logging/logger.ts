import type { ILogger } from "@bannock/http";
import { ConfigException } from "../../core/config-exception.js";
import { jsonLine, readableLines } from "./formats.js";
import { redact, redactText } from "./redact.js";

const levels = ["debug", "info", "warn", "error", "silent"] as const;

type LevelType = (typeof levels)[number];

export type LoggerOptionsType = {
  /** Defaults to `LOG_LEVEL`, then `debug` when readable and `info` when not. */
  level?: LevelType;
  /** Text for people, instead of one JSON object a line. */
  readable?: boolean;
  /** Defaults to standard output. */
  write?: (line: string) => void;
};

function fieldsOf(first: object | string): object {
  if (typeof first === "string") return {};
  return first instanceof Error ? { err: first } : first;
}

/**
 * The logger that an app uses when it is given none.
 *
 * @example
 * createApp({ logger: createLogger({ level: "warn" }) });
 */
export function createLogger({
  level,
  readable = false,
  write = console.log,
}: LoggerOptionsType = {}): ILogger {
  const lowest = level ?? (Bun.env.LOG_LEVEL?.toLowerCase() || (readable ? "debug" : "info"));
  const threshold = levels.indexOf(lowest as LevelType);
  if (threshold === -1) {
    throw new ConfigException(`The log level "${lowest}" is not one of: ${levels.join(", ")}.`);
  }
  const format = readable ? readableLines : jsonLine;

  function withFields(bound: Record<string, unknown>): ILogger {
    const at =
      (level: LevelType): ILogger["info"] =>
      (first, message) => {
        if (levels.indexOf(level) < threshold) return;
        const msg = redactText(typeof first === "string" ? first : String(message ?? ""));
        const head = { time: new Date().toISOString(), level, msg };
        // `head` again at the end, so that no field can pass for the level or the message.
        write(format({ ...head, ...(redact({ ...bound, ...fieldsOf(first) }) as object), ...head }));
      };
    const child = (fields: Record<string, unknown>): ILogger => withFields({ ...bound, ...fields });
    return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error"), child };
  }
  return withFields({});
}
