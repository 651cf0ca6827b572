import { expect, test } from "bun:test";
import { join } from "node:path";
import { run } from "./testing/run.js";
import { projectFolder, repositoryRoot } from "./testing/scratch.js";
import { available, launchBrowser } from "./testing/services.js";
import { start } from "./testing/start.js";

const guide = await Bun.file(join(repositoryRoot, "docs/guides/resource.md")).text();
const namedBlocks = guide.matchAll(/^```\w+\n(?:\/\/|--|<!--) (\S+\.\w+).*\n([\s\S]*?)^```$/gm);
const files = Object.fromEntries([...namedBlocks].map(([, name, code]) => [name, code]));
const bannock = [process.execPath, join(repositoryRoot, "packages/cli/src/bin.ts")];

test("the resource guide's own test passes", async () => {
  const { exitCode, output } = await run([process.execPath, "test"], { cwd: await projectFolder(files) });
  expect(output).toContain("1 pass");
  expect(exitCode, output).toBe(0);
});

test.skipIf(!available("chromium"))("a task that is shared in one window appears in another", async () => {
  await using server = start([...bannock, "dev", "--host", "127.0.0.1"], await projectFolder(files));
  const url = await server.listening();
  await using browser = await launchBrowser();
  const [ada, bob] = [await browser.newPage(), await browser.newPage()];
  for (const [name, page] of Object.entries({ bob, ada })) {
    page.setDefaultTimeout(120_000);
    await page.goto(`${url}/api/become/${name}`);
    await page.getByLabel("Title").waitFor();
  }
  await ada.getByLabel("Title").fill("Buy flour");
  await ada.getByRole("button", { name: "Share" }).click();
  expect(await bob.getByRole("listitem").textContent()).toBe("Buy flour");
});
