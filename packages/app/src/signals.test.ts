import { expect, test } from "bun:test";
import { join } from "node:path";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { start } from "../../../scripts/testing/start.js";

const program = (round) => `import { createApp } from "bannock/app";
await createApp({ database: ":memory:" }).listen({ hostname: "127.0.0.1" });
console.log("Round ${round}");`;

test.each(["SIGINT", "SIGTERM"])("under bun --hot, %s ends the process after reloads", async (signal) => {
  const folder = await projectFolder({ "main.ts": program(1) });
  const running = start([process.execPath, "--hot", "main.ts"], folder);
  const rescue = setTimeout(() => running.child.kill("SIGKILL"), 90_000);
  await running.prints(/Round 1/);
  for (const round of [2, 3]) {
    await Bun.write(join(folder, "main.ts"), program(round));
    await running.prints(new RegExp(`Round ${round}`));
  }
  expect(await running.stop(signal)).toBe(0);
  clearTimeout(rescue);
});
