import { plainEnvironment } from "./distribution.js";
import { eventually } from "./run.js";

export interface IStarted extends AsyncDisposable {
  readonly child: Bun.Subprocess;
  /** All that it has printed so far. */
  output(): string;
  /** Waits for `pattern` in what it printed after the last match. */
  prints(pattern: RegExp): Promise<RegExpExecArray>;
  /** Waits for the next "Listening" line, and gives its URL. */
  listening(): Promise<string>;
  /** Signals it, and gives its exit code. */
  stop(signal?: NodeJS.Signals): Promise<number>;
}

/** Starts a command that serves, on any free port, and keeps running. */
export function start(
  command: string[],
  cwd: string,
  env: Record<string, string | undefined> = {},
): IStarted {
  const child = Bun.spawn(command, {
    cwd,
    env: { ...process.env, ...plainEnvironment, PORT: "0", ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let output = "";
  let read = 0;
  const ended = Promise.all(
    [child.stdout, child.stderr].map(async (stream) => {
      for await (const text of stream.pipeThrough(new TextDecoderStream())) output += text;
    }),
  );
  const prints = async (pattern: RegExp): Promise<RegExpExecArray> => {
    const settled = (): boolean => pattern.test(output.slice(read)) || child.exitCode !== null;
    await eventually(settled).catch(() => {});
    const match = pattern.exec(output.slice(read));
    if (!match) throw new Error(`${command.join(" ")} did not print ${pattern}:\n${output}`);
    read += match.index + match[0].length;
    return match;
  };
  // The pipes close only when every process that it started has ended too.
  const stop = async (signal: NodeJS.Signals = "SIGTERM"): Promise<number> => {
    child.kill(signal);
    await ended;
    return child.exited;
  };
  return {
    child,
    output: () => output,
    prints,
    listening: async () => `http://127.0.0.1:${(await prints(/Listening on http:\/\/\S+:(\d+) /))[1]}`,
    stop,
    [Symbol.asyncDispose]: async () => void (await stop()),
  };
}
