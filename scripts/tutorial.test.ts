import { expect, test } from "bun:test";
import { renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { freshClone, succeed } from "./testing/distribution.js";
import { eventually } from "./testing/run.js";
import { outsideFolder, repositoryRoot } from "./testing/scratch.js";
import { available, launchBrowser } from "./testing/services.js";
import { start } from "./testing/start.js";
import { signUp } from "./testing/starter-page.js";

const text = await Bun.file(join(repositoryRoot, "docs/tutorial.md")).text();

test.skipIf(!available("chromium"))(
  "the tutorial, followed from a fresh clone, gives a guarded, translated, live page",
  async () => {
    let cwd = join(await outsideFolder(), "bannock");
    renameSync(await freshClone(), cwd);
    await using running = new AsyncDisposableStack();
    let dev = null;
    let printed = "";
    const read = (path) => Bun.file(join(cwd, path)).text();

    async function type(line) {
      const [program, ...words] = line.split(" ");
      if (program === "cd") cwd = resolve(cwd, words[0]);
      else if (line !== "bun dev") printed = await succeed(cwd, process.execPath, ...words);
      else {
        dev = running.use(start([process.execPath, "dev", "--host", "127.0.0.1"], cwd));
        await dev.listening();
      }
    }

    for (const [, language, block] of text.matchAll(/^```(\w+)\n([\s\S]*?)^```$/gm)) {
      const [, path, code] = /^\/\/ (\S+)\n(.*)/s.exec(block) ?? [];
      if (language === "sh") {
        if (block.includes("typecheck")) {
          await eventually(async () => (await read("src/api/hooks.ts")).includes("useApiVotesCast"));
        }
        for (const line of block.trim().split("\n")) await type(line);
      } else if (language === "sql") await Bun.write(join(cwd, /Created (\S+)/.exec(printed)[1]), block);
      else if (language === "diff") {
        const [before, after] = [code.replace(/^\+.*\n/gm, ""), code].map((lines) =>
          lines.replace(/^./gm, ""),
        );
        expect(await read(path)).toContain(before);
        await Bun.write(join(cwd, path), (await read(path)).replace(before, after));
      } else await Bun.write(join(cwd, path), code);
    }

    const latest = () => /.*Listening on (\S+)/s.exec(dev.output())[1];
    await eventually(async () => (await fetch(`${latest()}/api/votes`).catch(() => {}))?.status === 401);
    await using browser = await launchBrowser();
    const errors = [];
    const ada = await signUp(browser, latest(), "Ada", errors);
    const bo = await signUp(browser, latest(), "Bo", errors);
    await bo.getByLabel("Language").selectOption("fr");
    await bo.getByRole("button", { name: "Soupe · 0 voix" }).waitFor();
    await ada.getByRole("button", { name: "Soup · 0 votes" }).click();
    await bo.getByRole("button", { name: "Soupe · 1 voix" }).click();
    await ada.getByRole("button", { name: "Soup · 2 votes" }).waitFor();
    expect(errors).toEqual([]);
  },
  600_000,
);
