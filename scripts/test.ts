import { install, root } from "./workspace.js";

/** Only a guard against hangs: no test is about time. */
const TIMEOUT_MS = 300_000;

install();
const child = Bun.spawn([process.execPath, "test", `--timeout=${TIMEOUT_MS}`, ...Bun.argv.slice(2)], {
  cwd: root,
  stdio: ["ignore", "inherit", "pipe"],
});
for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));

const decoder = new TextDecoder();
let report = "";
for await (const chunk of child.stderr) {
  process.stderr.write(chunk);
  report += decoder.decode(chunk, { stream: true });
}
const lines = Bun.stripANSI(report).split("\n");
const count = (kind: string): number =>
  Number.parseInt(lines.findLast((line) => new RegExp(`^ *\\d+ ${kind}s?$`).test(line)) ?? "0", 10);

const skipped = count("skip") + count("todo");
const skipsFail = process.env.REQUIRE_SERVICES === "1";
// A run that crashed prints no counts.
const failed =
  Math.max(count("fail") + count("error"), Math.min(await child.exited, 1)) + (skipsFail ? skipped : 0);

for (const notice of new Set(lines.filter((line) => line.startsWith("Skipping the tests")))) {
  console.log(notice);
}
console.log(
  `${count("pass")} passed, ${failed} failed${skipped > 0 && !skipsFail ? `, ${skipped} skipped` : ""}`,
);
process.exitCode = failed > 0 ? 1 : 0;
