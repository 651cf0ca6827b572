import { beforeAll, describe, expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import manifest from "../package.json";
import {
  browserEntries,
  entryPeers,
  freshClone,
  gitUrl,
  lookUps,
  releaseTarball,
  succeed,
  watchedFolder,
} from "./testing/distribution.js";
import { outsideFolder } from "./testing/scratch.js";

const bun = process.execPath;
const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith(".json"));
const reExport = (names) => names.map((name, index) => `export * as e${index} from "${name}";\n`).join("");

/** What `bun init` writes. */
const initOptions = {
  lib: ["ESNext"],
  target: "ESNext",
  module: "Preserve",
  moduleDetection: "force",
  jsx: "react-jsx",
  allowJs: true,
  types: ["bun"],
  moduleResolution: "bundler",
  allowImportingTsExtensions: true,
  verbatimModuleSyntax: true,
  noEmit: true,
  strict: true,
  skipLibCheck: true,
  noFallthroughCasesInSwitch: true,
  noUncheckedIndexedAccess: true,
  noImplicitOverride: true,
};

const project = {
  "package.json": JSON.stringify({
    name: "consumer",
    type: "module",
    dependencies: entryPeers,
    devDependencies: { "@types/bun": "^1.4.5", "@types/react": "^19", typescript: "^7" },
  }),
  "tsconfig.json": JSON.stringify({
    compilerOptions: { ...initOptions, experimentalDecorators: true, emitDecoratorMetadata: true },
    include: ["*.ts"],
  }),
  "everything.ts": reExport(entries.map((entry) => join("bannock", entry))),
  "main.ts": `
import { createApp } from "bannock/app";
import { injectable } from "bannock/container";
import { Exception } from "bannock/exception";
import type { ContextOf } from "bannock/routing";
import { defineRoute, Route, RouterException, router } from "bannock/routing";
import { type } from "bannock/validation";

@injectable()
class UserRepository {
  async find(id: number) {
    if (id !== 7) throw new Exception("No such user", { status: 404, code: "E_NO_USER" });
    return { id, name: "Ada", passwordHash: "secret" };
  }
}

const show = defineRoute({
  name: "api.users.show", method: "GET", path: "/api/users/:id", description: "One user",
  params: { id: type("number.integer") },
  response: type({ id: "number", name: "string" }),
});

@Route.http(show)
class ShowUser {
  constructor(private users: UserRepository) {}
  async index(context: ContextOf<typeof show>) {
    // @ts-expect-error: the types reach the consumer, so a parameter is not any
    context.params.nope;
    return context.response.json(await this.users.find(context.params.id));
  }
}

const app = createApp();
const server = await app.listen({ port: 0, hostname: "127.0.0.1" });
const get = (id: number) => fetch(new URL(router.generate("api.users.show", { id }), server.url));
console.log(JSON.stringify({
  user: await (await get(7)).json(),
  missing: (await get(8)).status,
  oneException: RouterException.prototype instanceof Exception,
}));
await app.stop();
`,
  "web/tsconfig.json": JSON.stringify({
    compilerOptions: {
      ...initOptions,
      lib: ["ES2023", "DOM", "DOM.Iterable"],
      target: "ES2022",
      types: [],
      noUnusedLocals: true,
      noUnusedParameters: true,
    },
  }),
  "web/page.ts": `${reExport(browserEntries)}
// @ts-expect-error: no entry brings Bun's types with it
Bun.version;
`,
};

const sourceTarball = (packer) => async () => {
  const clone = await freshClone();
  await succeed(clone, ...packer);
  return join(clone, `bannock-${manifest.version}.tgz`);
};

const gitSpec = async () => `bannock@${await gitUrl()}`;
const ways = [
  ["bun", "a git URL", gitSpec],
  ["bun", "the release tarball", releaseTarball],
  ["bun", "npm pack", sourceTarball(["npm", "pack"])],
];
// Bun installs from the cache that the test command has just filled. npm would download everything again.
const withNpm = process.env.SLOW_TESTS === "1";
if (withNpm) {
  ways.push(
    ["npm", "a git URL", gitSpec],
    ["npm", "the release tarball", releaseTarball],
    ["npm", "bun pm pack", sourceTarball([bun, "pm", "pack"])],
  );
} else {
  console.warn(
    "Skipping the tests that install the kit with npm, which can be slow. To run them, set SLOW_TESTS=1.",
  );
}

describe("a git install gives an app no optional library and no development tool", () => {
  const unwanted = Object.keys({ ...manifest.peerDependencies, ...manifest.devDependencies });

  async function listInstalled(...command) {
    const folder = await watchedFolder(await outsideFolder({ "package.json": "{}" }));
    await succeed(folder, ...command, await gitSpec());
    return ["bannock", ...unwanted].filter((name) => existsSync(join(folder, "node_modules", name)));
  }

  test("with Bun", async () => {
    expect(await listInstalled(bun, "add")).toEqual(["bannock"]);
  }, 600_000);

  if (!withNpm) return;
  test("with npm, which downloads none on the way either", async () => {
    const cache = await outsideFolder();
    expect(await listInstalled("npm", "add", `--cache=${cache}`)).toEqual(["bannock"]);
    const downloaded = await succeed(cache, "npm", "cache", "ls", `--cache=${cache}`);
    expect(downloaded).toContain("/arktype/-/");
    expect(unwanted.filter((name) => downloaded.includes(`/${name}/-/`))).toEqual([]);
  }, 600_000);
});

describe.each(ways)("%s installs from %s", (installer, _, spec) => {
  const expected = { user: { id: 7, name: "Ada" }, missing: 404, oneException: true };
  let folder = "";

  beforeAll(async () => {
    folder = await watchedFolder(await outsideFolder(project));
    await succeed(folder, installer === "bun" ? bun : installer, "add", await spec());
  }, 600_000);

  test("without looking up an inner package", () => {
    expect(lookUps).toEqual([]);
  });

  test("a decorated controller serves", async () => {
    expect(JSON.parse(await succeed(folder, bun, "main.ts"))).toEqual(expected);
  });

  test("every entry loads, and the command runs", async () => {
    await succeed(folder, bun, "everything.ts");
    expect(await succeed(folder, "node_modules/.bin/bannock", "--version")).toBe(`${manifest.version}\n`);
    expect(await succeed(folder, bun, "bannock", "--help")).toContain("migrate");
  });

  test("a Bun project with no DOM compiles, and so does a page with no Bun", async () => {
    await succeed(folder, bun, "tsc", "-p", ".");
    await succeed(folder, bun, "tsc", "-p", "web");
  });

  test("both can be bundled", async () => {
    const out = await outsideFolder();
    await succeed(folder, bun, "build", "main.ts", "--target=bun", "--minify", `--outdir=${out}`);
    expect(JSON.parse(await succeed(out, bun, "--no-install", "main.js"))).toEqual(expected);
    await succeed(folder, bun, "build", "web/page.ts", "--target=browser", `--outdir=${out}`);
  });
});
