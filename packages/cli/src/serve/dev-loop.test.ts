import { expect, test } from "bun:test";
import { cpSync, mkdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { eventually } from "../../../../scripts/testing/run.js";
import { projectFolder, repositoryRoot } from "../../../../scripts/testing/scratch.js";
import { available, launchBrowser } from "../../../../scripts/testing/services.js";
import { start } from "../../../../scripts/testing/start.js";
import { signUp } from "../../../../scripts/testing/starter-page.js";
import { command } from "../fixtures/bannock.js";
import { controller, get, servedProject } from "../fixtures/served-project.js";

const dev = (folder, ...flags) => start(command(["dev", "--host", "127.0.0.1", ...flags]), folder);
const countRestarts = (running) => running.output().split("Restarting").length - 1;

async function edit(folder, path, change) {
  const file = Bun.file(join(folder, path));
  await file.write(change(await file.text()));
}

test.skipIf(!available("chromium"))(
  "an edit to the starter's page keeps the text typed into its form",
  async () => {
    const folder = await projectFolder();
    for (const part of ["src", "migrations", "tsconfig.json"]) {
      cpSync(join(repositoryRoot, "templates/app", part), join(folder, part), { recursive: true });
    }
    await using running = dev(folder);
    await using browser = await launchBrowser();
    const errors = [];
    const page = await signUp(browser, await running.listening(), "Ada", errors);
    await page.getByLabel("New note").fill("Half a thought");

    await edit(folder, "src/web/notes.tsx", (text) => text.replace("</form>", "<i>Edited</i></form>"));
    await page.getByText("Edited").waitFor();
    await edit(folder, "src/web/style.css", (text) => `${text}\nform i { color: rgb(1, 2, 3); }`);
    await page.waitForFunction('getComputedStyle(document.querySelector("form i")).color === "rgb(1, 2, 3)"');
    expect(await page.getByLabel("New note").inputValue()).toBe("Half a thought");
    await page.getByRole("button", { name: "Add" }).click();
    await page.getByText("Half a thought").waitFor();
    expect(errors).toEqual([]);

    await edit(folder, "src/web/notes.tsx", (text) => text.replace("<i>Edited</i>", "<i>Broken</b>"));
    await running.prints(/notes\.tsx:\d+/);
    await edit(folder, "src/web/notes.tsx", (text) => text.replace("<i>Broken</b>", "<i>Mended</i>"));
    await page.getByText("Mended").waitFor();
    expect(countRestarts(running)).toBe(0);
    expect(await running.stop()).toBe(0);
  },
);

const GUARDED_PAGE = {
  "src/app.ts": `import { createApp } from "bannock/app";
    class Gate {
      handle(context, next) {
        return context.header.get("cookie") === "pass=1" ? next() : context.response.text("No", 403);
      }
    }
    export default createApp({
      middleware: [Gate],
      securityHeaders: { "content-security-policy": "default-src 'self'" },
      static: { entry: "src/web/index.html", prefix: "/shop" },
    });`,
  "src/web/index.html":
    '<!doctype html><html><head><script type="module" src="./main.ts"></script></head></html>',
  "src/web/main.ts": 'document.title = "Own code";',
};

function opens(url, headers) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/_bun/hmr`, { headers });
  return new Promise((resolve) => {
    socket.onmessage = () => resolve(true);
    socket.onclose = () => resolve(false);
  }).finally(() => socket.close());
}

test("the page, its script and its updates pass the app's middleware and get its headers", async () => {
  await using running = dev(await projectFolder(GUARDED_PAGE), "--no-generate");
  const url = await running.listening();
  const headers = { cookie: "pass=1", host: "shop.test" };
  const page = await fetch(`${url}/shop/any/page`, { headers });
  expect(page.headers.get("x-content-type-options")).toBe("nosniff");
  expect(page.headers.get("content-security-policy")).toBe("default-src blob: 'self'");
  const html = await page.text();
  expect(html).not.toContain("<script>");
  const [, script] = /src="([^"]+)"/.exec(html);
  expect(await (await fetch(url + script, { headers })).text()).toContain("Own code");
  expect((await fetch(url + script)).status).toBe(403);
  expect((await fetch(`${url}/shop`)).status).toBe(403);
  expect(await opens(url, { cookie: "pass=1", origin: url })).toBe(true);
  expect(await opens(url, { origin: url })).toBe(false);
  expect(await opens(url, { cookie: "pass=1", origin: "http://other.test" })).toBe(false);
});

test("start serves no updates", async () => {
  await using running = start(command(["start", "--host", "127.0.0.1"]), await projectFolder(GUARDED_PAGE));
  expect(await opens(await running.listening(), { cookie: "pass=1" })).toBe(false);
});

const SHARED = {
  "src/controllers/word.ts": `import { word } from "../../web/shared";\n${controller("word", "word")}`,
  "web/shared.ts": 'export const word = "old";',
  "front/package.json": "{}",
};

test("tests, a separate front end and what --ignore names restart nothing", async () => {
  const quiet = [
    "src/controllers/word.test.ts",
    "test/helpers.ts",
    "front/src/app.tsx",
    "front/tsconfig.json",
    "web/view.tsx",
    "uploads/deep/1.json",
    "src/notes.yaml",
  ];
  const folder = await servedProject({ ...SHARED, ...Object.fromEntries(quiet.map((path) => [path, ""])) });
  await using running = dev(folder, "--no-generate", "--ignore", "uploads", "--ignore=*.yaml");
  await running.listening();
  for (const path of [...quiet, "front/src/new/file.ts"]) await Bun.write(join(folder, path), "// edited");
  // Nothing is printed for a change that is passed over, so there is nothing to wait for.
  await Bun.sleep(1000);
  expect(countRestarts(running)).toBe(0);
  await Bun.write(join(folder, "web/shared.ts"), 'export const word = "new";');
  expect(await get(await running.listening(), "word")).toBe("new");
});

test.each([
  ["a catalogue", (folder) => Bun.write(join(folder, "src/en.json"), "{}")],
  ["a worker", (folder) => Bun.write(join(folder, "src/mail-worker.ts"), "")],
  ["a module's folder that is moved away", (folder) => renameSync(join(folder, "web"), join(folder, ".web"))],
  [
    "a folder that is moved in",
    async (folder) => {
      mkdirSync(join(folder, ".drafts"));
      await Bun.write(join(folder, ".drafts/up.sql"), "");
      renameSync(join(folder, ".drafts"), join(folder, "migrations/2_new"));
    },
  ],
])("%s restarts the server", async (_, change) => {
  const folder = await servedProject(SHARED);
  await using running = dev(folder, "--no-generate");
  await running.listening();
  await change(folder);
  expect(await eventually(() => countRestarts(running))).toBeGreaterThan(0);
});
