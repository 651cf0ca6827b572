import { expect, test } from "bun:test";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import manifest from "../package.json";
import { freshClone, succeed } from "./testing/distribution.js";
import { outsideFolder } from "./testing/scratch.js";
import { start } from "./testing/start.js";

const bun = process.execPath;
const tools = Object.keys(manifest.devDependencies);

const listTools = (clone) => tools.filter((name) => existsSync(join(clone, "node_modules", name)));

async function expectConduitToServe(clone) {
  await using conduit = start([bun, "scripts/start.ts"], clone, { BIND_ADDRESS: "127.0.0.1" });
  const [, url] = await conduit.prints(/running at (\S+)\n/);
  const page = await (await fetch(url, { headers: { accept: "text/html" } })).text();
  const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], url));
  expect(await script.text()).toContain("react.transitional.element");
}

test("a fresh clone serves Conduit and makes an app without the tools, and keeps them once it has them", async () => {
  const clone = await freshClone();
  const ofConduit = ["@tanstack/react-query", "conduit", "react", "react-dom"];
  await succeed(clone, bun, "scripts/new.ts", join(await outsideFolder(), "app"));
  expect(listTools(clone)).toEqual(ofConduit);

  await expectConduitToServe(clone);
  expect(listTools(clone)).toEqual(ofConduit);
  const { version } = await Bun.file(join(clone, "node_modules/@tanstack/query-core/package.json")).json();
  expect(await Bun.file(join(clone, "bun.lock")).text()).toContain(`"@tanstack/query-core@${version}"`);
  expect(await succeed(clone, "git", "status", "--porcelain")).toBe("");

  // What `npm test` begins with.
  await succeed(clone, bun, "install", "--frozen-lockfile");
  expect(listTools(clone)).toEqual(tools);
  const whole = readdirSync(join(clone, "node_modules")).sort();
  await expectConduitToServe(clone);
  expect(readdirSync(join(clone, "node_modules")).sort()).toEqual(whole);
}, 600_000);
