import { beforeAll, describe, expect, test } from "bun:test";
import { cpSync, rmSync } from "node:fs";
import { join, relative } from "node:path";
import { gitUrl, lookUps, releaseTarball, succeed, watchedFolder } from "./testing/distribution.js";
import { outsideFolder } from "./testing/scratch.js";
import { available, launchBrowser } from "./testing/services.js";
import { start } from "./testing/start.js";
import { signUp } from "./testing/starter-page.js";

const bun = process.execPath;

/** Does what the Dockerfile does, in a folder: copies, runs each RUN, and starts the CMD. */
async function startAsImage(app) {
  const image = await outsideFolder();
  const ignored = (await Bun.file(join(app, ".dockerignore")).text()).trim().split("\n");
  cpSync(app, image, { recursive: true, filter: (path) => !ignored.includes(relative(app, path)) });
  const dockerfile = await Bun.file(join(app, "Dockerfile")).text();
  for (const [, line] of dockerfile.matchAll(/^RUN (.+)$/gm)) await succeed(image, "sh", "-c", line);
  return start(JSON.parse(/^CMD (.+)$/m.exec(dockerfile)[1]), image);
}

describe.each([
  ["a tarball", releaseTarball, async () => expect.stringMatching(/^file:vendor\/bannock-.+\.tgz$/)],
  ["a git URL", async () => `bannock@${await gitUrl()}`, gitUrl],
])("the starter, from %s", (_, spec, dependency) => {
  let app = "";
  const inApp = (line) => succeed(app, bun, ...line.split(" "));

  beforeAll(async () => {
    const tools = await watchedFolder(await outsideFolder({ "package.json": "{}" }));
    app = join(await outsideFolder(), "my-app");
    await succeed(tools, bun, "add", await spec());
    await succeed(tools, bun, "bannock", "new", app);
    rmSync(tools, { recursive: true });
    await succeed(await watchedFolder(app), bun, "install");
  }, 600_000);

  test("depends on the kit that made it", async () => {
    expect((await Bun.file(join(app, "package.json")).json()).dependencies.bannock).toEqual(
      await dependency(),
    );
    expect(lookUps).toEqual([]);
  });

  test("passes its checks at once", async () => {
    for (const line of [
      "typecheck",
      "lint --error-on-warnings",
      "test",
      "bannock i18n check",
      "generate --check",
    ]) {
      await inApp(line);
    }
  });

  test("takes a controller and a migration, and serves them from its image's commands", async () => {
    await inApp("bannock make controller tags");
    const [, file] = /Created (\S+)/.exec(await inApp("bannock migrate create create_tags --sql"));
    await Bun.write(join(app, file), "-- migrate:up\ncreate table tags (name text);\n");
    expect(await inApp("bannock migrate up")).toContain("2 migrations applied");
    expect(await inApp("generate")).toContain("hooks.ts");
    for (const line of ["typecheck", "lint --error-on-warnings", "test"]) await inApp(line);

    await using image = await startAsImage(app);
    const url = await image.listening();
    expect(image.output()).toMatch(/create_tags.*\(production\)/s);
    expect(await (await fetch(`${url}/api/tags`)).json()).toEqual([]);
    expect(await (await fetch(url)).text()).toContain("<title>Notes</title>");
    expect(await image.stop()).toBe(0);
  });

  test.skipIf(!available("chromium"))("its page is guarded, translated and live", async () => {
    await using server = start([bun, "start", "--host", "127.0.0.1"], app);
    await using browser = await launchBrowser();
    const url = await server.listening();
    const errors = [];
    const ada = await signUp(browser, url, "Ada", errors);
    const bo = await signUp(browser, url, "Bo", errors);
    await ada.getByText("2 people here").waitFor();
    await ada.getByLabel("New note").fill("<b>Hi</b>");
    await ada.getByRole("button", { name: "Add" }).click();
    await bo.getByText("<b>Hi</b>").waitFor();
    expect(await bo.getByRole("button", { name: "Delete" }).count()).toBe(0);
    await ada.getByRole("button", { name: "Delete" }).click();
    await bo.getByText("No notes yet").waitFor();
    await ada.getByRole("button", { name: "Sign out" }).click();
    await bo.getByText("1 person here").waitFor();
    expect(errors).toEqual([]);

    await bo.getByLabel("Language").selectOption("fr");
    await bo.getByRole("button", { name: "Ajouter" }).click();
    await bo.locator(".field .error", { hasText: /doit/ }).waitFor();
  });
});
