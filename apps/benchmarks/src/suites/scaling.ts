import { rm } from "node:fs/promises";
import { join } from "node:path";
import { printTable, type TargetType } from "../harness/report";
import { interleave, limitRounds, median, type SettingsType } from "../harness/rounds";
import { appFolder } from "../harness/server";
import { layouts, writeProject } from "../scaling/project";

const sizes = ["100", "1000"] as const;
const scratch = join(appFolder, ".scratch");
const kit = join(appFolder, "../..");

/** In this order, so that `tsc` checks the generated client too. */
const commands = {
  "Start and stop": [process.execPath, "src/main.ts"],
  "`bannock generate`": [
    process.execPath,
    join(kit, "packages/cli/src/bin.ts"),
    "generate",
    "--app",
    "src/app.ts",
    "--out",
    "src/api",
  ],
  "`tsc`": [process.execPath, "run", "--bun", "tsc", "-p", "."],
};

function secondsOf(command: string[], cwd: string): number {
  const started = performance.now();
  const { success, stdout, stderr } = Bun.spawnSync(command, { cwd });
  if (!success) throw new Error(`${command.join(" ")} failed:\n${stdout}${stderr}`);
  return (performance.now() - started) / 1000;
}

export async function scalingSuite({ rounds }: SettingsType): Promise<TargetType[]> {
  await using cleanup = new AsyncDisposableStack();
  cleanup.defer(() => rm(scratch, { recursive: true, force: true }));
  const rows: (string | number)[][] = [];
  const targets: TargetType[] = [];
  for (const [layoutName, layout] of Object.entries(layouts)) {
    const folder = (size: string): string => join(scratch, `${size} ${layoutName}`);
    for (const size of sizes) await writeProject(folder(size), Number(size), layout);
    for (const [work, command] of Object.entries(commands)) {
      const title = `${work}, ${layoutName}`;
      const results = await interleave(
        sizes,
        limitRounds(rounds),
        (size) => secondsOf(command, folder(size)),
        0,
      );
      const measured = median(results.map((round) => round["1000"] / round["100"]));
      rows.push([title, ...sizes.map((size) => median(results.map((round) => round[size]))), measured]);
      targets.push({ what: `${title}: cost of ten times the routes`, measured, atMost: 12 });
    }
  }
  printTable("Growth with the number of routes", ["Seconds", "100 routes", "1,000 routes", "Ratio"], rows);
  return targets;
}
