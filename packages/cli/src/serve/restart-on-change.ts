import { dirname, resolve } from "node:path";
import { settlesWithin, withDeadline } from "@bannock/common/deadline";
import { paint, print } from "../frame/output.js";
import { reportError } from "../frame/report-error.js";
import { isOutput } from "../generate/output-folder.js";
import { watchSources } from "../generate/watch-sources.js";
import { createIgnore } from "./ignore.js";
import type { ServeSettingsType } from "./settings.js";
import { serverSpawner } from "./spawn-server.js";

/** A handler stuck in a loop must not hold up the edit that mends it. */
const GRACE_MS = 3000;

/** One run of the server. Once it has said "ready", it answers each list of paths with "stale" or "fresh". */
class Run {
  readonly #server: Bun.Subprocess;
  #isReady = false;
  #isStopping = false;
  #onAnswer: ((answer: unknown) => void) | undefined;

  constructor(spawnServer: ReturnType<typeof serverSpawner>) {
    this.#server = spawnServer((message) => {
      if (message === "ready") this.#isReady = true;
      else if (message === "stale" || message === "fresh") this.#onAnswer?.(message);
    });
    void this.#server.exited.then(() => {
      this.#isReady = false;
      this.#onAnswer?.("stale");
      if (!this.#isStopping) printStopped();
    });
  }

  /** One that has failed, is still starting or does not answer is stale after any change. */
  async isStaleAfter(paths: string[]): Promise<boolean> {
    if (!this.#isReady) return true;
    const answer = new Promise((resolve) => {
      this.#onAnswer = resolve;
      this.#server.send(paths);
    }).catch(() => "stale");
    return (await withDeadline(answer, GRACE_MS, () => "stale")) === "stale";
  }

  async stop(): Promise<void> {
    this.#isStopping = true;
    this.#server.kill("SIGTERM");
    if (!(await settlesWithin(this.#server.exited, GRACE_MS))) this.#server.kill("SIGKILL");
    await this.#server.exited;
  }
}

function printStopped(): void {
  print(paint("yellow", "The app has stopped. Save a file to try again."));
}

/** Serves the app, and again after each change that concerns it, a failed start included, until `stopping` aborts. */
export async function restartOnChange(
  settings: ServeSettingsType,
  ignore: string[],
  stopping: AbortSignal,
): Promise<void> {
  const spawnServer = serverSpawner(settings);
  const isGenerated = settings.out ? isOutput(settings.out) : undefined;
  const isIgnored = createIgnore(ignore);
  const changed = new Set<string>();
  let wake = (): void => {};
  const onChange = (paths: string[]): void => {
    for (const path of paths) changed.add(path);
    wake();
  };
  stopping.addEventListener("abort", () => wake());
  const roots = [process.cwd(), dirname(resolve(settings.app))];
  watchSources(roots, (path) => isGenerated?.(path) || isIgnored(path), onChange, stopping);

  const untilStale = async (run: Run | undefined): Promise<void> => {
    while (!stopping.aborted) {
      const paths = [...changed];
      changed.clear();
      if (paths.length === 0) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      } else if (!run || (await run.isStaleAfter(paths))) {
        return print(paint("dim", "\nA file changed. Restarting..."));
      }
    }
  };
  while (!stopping.aborted) {
    changed.clear();
    let run: Run | undefined;
    try {
      run = new Run(spawnServer);
    } catch (error) {
      reportError(error);
      printStopped();
    }
    await untilStale(run);
    await run?.stop();
  }
}
