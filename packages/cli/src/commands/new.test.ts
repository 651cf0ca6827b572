import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";
import { bannock } from "../fixtures/bannock.js";

const KIT = "git+file:///srv/bannock#v1";
const manifestIn = (...path) => Bun.file(join(...path, "package.json")).json();

test("it writes the starter with its hidden files, and says what to do next", async () => {
  const folder = await outsideFolder();
  const { stdout } = await bannock(folder, ["new", "apps/Zoë's Shop", "--kit", KIT]);
  const app = join(folder, "apps/Zoë's Shop");
  expect(stdout).toContain("  cd 'apps/Zoë'\\''s Shop'\n  bun install\n  bun dev\n");
  expect(stdout).toContain("which only this machine has");
  expect(await manifestIn(app)).toMatchObject({ name: "zoe-s-shop", dependencies: { bannock: KIT } });
  expect(
    readdirSync(app)
      .filter((name) => /^[._]|data/.test(name))
      .sort(),
  ).toEqual([".dockerignore", ".gitignore"]);
  expect(await Bun.file(join(app, "biome.json")).json()).not.toHaveProperty("root");
});

test("it says how to get Bun where npx only lent it", async () => {
  const { stdout } = await bannock(await outsideFolder(), ["new", ".", "--kit", KIT], { PATH: "/nowhere" });
  expect(stdout).toContain("Next:\n\n  npm install --global bun\n  bun install\n");
});

test.each([
  ["bannock", "bannock-app"],
  ["注文", "app"],
])("the folder %s makes the package %s", async (dir, name) => {
  const folder = await outsideFolder();
  await bannock(folder, ["new", dir, "--kit", KIT]);
  expect((await manifestIn(folder, dir)).name).toBe(name);
});

test.each(["kit.tgz", "./kit.tgz", "file:kit.tgz", "bannock@file:./kit.tgz"])(
  "--kit %s is found from the app",
  async (kit) => {
    const folder = await outsideFolder({ "kit.tgz": "" });
    await bannock(folder, ["new", "app", "--kit", kit]);
    expect((await manifestIn(folder, "app")).dependencies.bannock).toBe(`file:${folder}/kit.tgz`);
  },
);

test("--kit with a folder packs it into the app", async () => {
  const folder = await outsideFolder({ "kit/package.json": '{ "name": "bannock", "version": "9.9.9" }' });
  await bannock(folder, ["new", "app", "--kit", "file:kit"]);
  const { dependencies } = await manifestIn(folder, "app");
  expect(dependencies.bannock).toStartWith("file:vendor/bannock-9.9.9-");
  expect(existsSync(join(folder, "app", dependencies.bannock.replace("file:", "")))).toBe(true);
});

test("a repository that is still empty will do", async () => {
  const folder = await outsideFolder({ ".git/HEAD": "" });
  expect((await bannock(folder, ["new", ".", "--kit", KIT])).exitCode).toBe(0);
});

test.each([
  [["used"], "used is not empty"],
  [["used/README.md"], "used/README.md is a file"],
  [["used/README.md/app"], "used/README.md/app"],
  [["app", "--kit", "./gone.tgz"], "gone.tgz, which does not exist"],
])("new %j is refused, and writes nothing", async (words, text) => {
  const folder = await outsideFolder({ "used/README.md": "Mine" });
  const { exitCode, stderr } = await bannock(folder, ["new", ...words]);
  expect(exitCode).toBe(1);
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(text);
  expect(readdirSync(join(folder, "used"))).toEqual(["README.md"]);
  expect(await Bun.file(join(folder, "used/README.md")).text()).toBe("Mine");
  expect(existsSync(join(folder, "app"))).toBe(false);
});
