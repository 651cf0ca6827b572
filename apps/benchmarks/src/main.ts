import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { isMet, printTargets, type TargetType } from "./harness/report";
import type { SettingsType } from "./harness/rounds";
import { canPin } from "./harness/server";
import { feedSuite } from "./suites/feed";
import { httpSuite } from "./suites/http";
import { librariesSuite } from "./suites/libraries";
import { liveSuite } from "./suites/live";
import { memorySuite } from "./suites/memory";
import { pagesSuite } from "./suites/pages";
import { scalingSuite } from "./suites/scaling";
import { sizesSuite } from "./suites/sizes";
import { socketsSuite } from "./suites/sockets";
import { uploadsSuite } from "./suites/uploads";

const suites: Record<string, (settings: SettingsType) => Promise<TargetType[]>> = {
  feed: feedSuite,
  http: httpSuite,
  pages: pagesSuite,
  live: liveSuite,
  sockets: socketsSuite,
  libraries: librariesSuite,
  sizes: sizesSuite,
  scaling: scalingSuite,
  memory: memorySuite,
  uploads: uploadsSuite,
};

function refuse(fault: string): never {
  console.error(
    `${fault}\nUsage: bun run bench [${Object.keys(suites).join(" | ")}]... [--rounds 15] [--seconds 1]`,
  );
  process.exit(2);
}

function readArguments(): { names: string[]; settings: SettingsType } {
  const options = {
    rounds: { type: "string", default: "15" },
    seconds: { type: "string", default: "1" },
  } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const unknown = positionals.find((name) => !Object.hasOwn(suites, name));
  if (unknown) throw new Error(`There is no suite "${unknown}".`);
  if (!Object.values(values).every((value) => /^[1-9]\d?$/.test(value))) {
    throw new Error("Rounds and seconds are whole numbers from 1 to 99.");
  }
  const settings = { rounds: Number(values.rounds), seconds: Number(values.seconds) };
  return { names: positionals.length > 0 ? positionals : Object.keys(suites), settings };
}

const { names, settings } = await Promise.try(readArguments).catch((error) => refuse(error.message));
console.log(
  `Bun ${Bun.version} on ${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB` +
    `${canPin ? "" : ", not pinned"}. Medians of ${settings.rounds} rounds of ${settings.seconds} s.`,
);
const targets: TargetType[] = [];
for (const name of names) {
  console.error(`Measuring ${name}…`);
  targets.push(...((await suites[name]?.(settings)) ?? []));
}
printTargets(targets);
process.exitCode = targets.every(isMet) ? 0 : 1;
