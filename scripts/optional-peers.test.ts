import { beforeAll, describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import manifest from "../package.json";
import { gitUrl, plainEnvironment, releaseTarball, succeed } from "./testing/distribution.js";
import { run } from "./testing/run.js";
import { outsideFolder } from "./testing/scratch.js";
import { typecheckFolder } from "./testing/typecheck.js";

const bun = process.execPath;
const entriesOfPeers = ["./drizzle", "./kysely", "./react", "./translation/icu", "./package.json"];
const otherEntries = Object.keys(manifest.exports).filter((entry) => !entriesOfPeers.includes(entry));

const serveOnce = (options) => `
import { createApp } from "bannock/app";

const app = createApp(${options});
const server = await app.listen({ port: 0, hostname: "127.0.0.1" });
console.log((await fetch(new URL("/nowhere", server.url))).status);
await app.stop();
`;

const project = {
  "package.json": JSON.stringify({ type: "module" }),
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      module: "Preserve",
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      types: ["bun-types"],
    },
  }),
  "main.ts": serveOnce("{ logger: false }"),
  "entries.ts": otherEntries.map((entry) => `import "${join("bannock", entry)}";\n`).join(""),
};

describe.each([
  ["a git URL", async () => `bannock@${await gitUrl()}`],
  ["the release tarball", releaseTarball],
])("an app with no optional peer, and the kit from %s", (_, findKit) => {
  let folder = "";

  beforeAll(async () => {
    folder = await outsideFolder(project);
    await succeed(folder, bun, "add", await findKit());
  }, 600_000);

  test("installs none", () => {
    const peers = Object.keys(manifest.peerDependencies);
    expect(peers.filter((name) => existsSync(join(folder, "node_modules", name)))).toEqual([]);
  });

  test("type-checks, and loads every entry that needs none", async () => {
    expect(await typecheckFolder(folder)).toEqual({});
    await succeed(folder, bun, "entries.ts");
  });

  test("is bundled, and the bundle serves", async () => {
    const out = await outsideFolder();
    await succeed(folder, bun, "build", "main.ts", "--target=bun", `--outdir=${out}`);
    expect(await succeed(out, bun, "--no-install", "main.js")).toContain("404");
  });

  test.each([
    ["kysely", 'import "bannock/kysely";'],
    ["drizzle-orm", 'import "bannock/drizzle";'],
    ["@opentelemetry/api", serveOnce("{ telemetry: true }")],
    ["@scalar/api-reference", serveOnce('{ env: "development", openapi: { ui: "scalar" } }')],
  ])("is told to add %s when it needs it", async (peer, program) => {
    await Bun.write(join(folder, "needs-peer.js"), program);
    const { exitCode, stderr } = await run([bun, "needs-peer.js"], { cwd: folder, env: plainEnvironment });
    expect(stderr).toContain(`needs one more package: bun add ${peer}`);
    expect(exitCode).toBe(1);
  });
});
