import { expect, test } from "bun:test";
import { dirname, join } from "node:path";
import manifest from "../package.json";
import { repositoryRoot } from "./testing/scratch.js";

test("nothing makes npm install the development tree for a git URL", () => {
  // npm runs a whole `npm install` in a git dependency that has any of these.
  const triggers = ["build", "install", "postinstall", "preinstall", "prepack", "prepare"];
  expect(Object.keys(manifest.scripts).filter((name) => triggers.includes(name))).toEqual([]);
  expect(manifest).not.toHaveProperty("workspaces");
});

test("every package and app is linked by a resolution, and only the packages are installed for users", async () => {
  const resolutions = {};
  const named = { packages: {}, apps: {} };
  for (const path of new Bun.Glob("{packages,apps}/*/package.json").scanSync(repositoryRoot)) {
    const { name } = await Bun.file(join(repositoryRoot, path)).json();
    resolutions[name] = `workspace:${dirname(path)}`;
    named[path.split("/")[0]][name] = `file:${dirname(path)}`;
  }
  expect(manifest.resolutions).toEqual(resolutions);
  expect(manifest.dependencies).toMatchObject(named.packages);
  expect(manifest.devDependencies).toMatchObject(named.apps);
});

test("every peer is optional, so that an app installs only what it uses", () => {
  const required = Object.keys(manifest.peerDependencies).filter(
    (name) => !manifest.peerDependenciesMeta[name]?.optional,
  );
  expect(required).toEqual([]);
});
