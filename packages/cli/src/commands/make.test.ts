import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { Socket } from "bannock/client";
import { run } from "../../../../scripts/testing/run.js";
import { outsideFolder, projectFolder, repositoryRoot } from "../../../../scripts/testing/scratch.js";
import { start } from "../../../../scripts/testing/start.js";
import { typecheckFolder } from "../../../../scripts/testing/typecheck.js";
import { bannock, command } from "../fixtures/bannock.js";
import { controller, servedProject } from "../fixtures/served-project.js";
import * as blueprints from "../make/blueprints.js";
import { readName } from "../make/name.js";
import { starterFiles } from "../new/starter.js";

test.each([
  "blog-post",
  "blog_post",
  "blogPost",
  "BlogPost",
  "BLOG_POST",
  "blog post",
  "blog/post",
  "../blog.post",
  "BlogPostController",
  "blog-post.controller.ts",
])("%s is read as blog-post", (given) => {
  expect(readName(given, "controller")).toMatchObject({
    kebab: "blog-post",
    camel: "blogPost",
    pascal: "BlogPost",
  });
});

test("acronyms stay whole", () => {
  const read = (given) => readName(given, "controller").kebab;
  expect(["APIKeys", "userIDs", "2FA", "S3Files"].map(read)).toEqual([
    "api-keys",
    "user-ids",
    "2fa",
    "s3-files",
  ]);
});

test("whatever the name, the code compiles, passes the starter's lint, and is served", async () => {
  const names = ["i", "class", "Route", "controller", "2fa", "2 3", "café", "注文", '"`$x*/', "w".repeat(40)];
  const files = {};
  for (const [kind, blueprint] of Object.entries(blueprints)) {
    for (const name of names) {
      const { file, source } = blueprint(readName(name, kind));
      files[`src/${kind}/${file}`] = source;
    }
  }
  const outside = await outsideFolder({ ...files, "biome.json": starterFiles().get("biome.json") });
  const lint = await run([join(repositoryRoot, "node_modules/.bin/biome"), "ci", "--error-on-warnings"], {
    cwd: outside,
  });
  expect(lint.exitCode, lint.output).toBe(0);

  const app =
    'import { createApp } from "bannock/app"; export default createApp({ controllers: "src/*/*.ts" });';
  const folder = await projectFolder({ ...files, "src/app.ts": app });
  await using running = start(command(["dev", "--host", "127.0.0.1"]), folder);
  const url = await running.listening();
  expect(running.output()).not.toMatch(/error|warning/);
  expect(await typecheckFolder(folder)).toEqual({});
  for (const name of names) {
    const response = await fetch(`${url}/api/${readName(name, "controller").kebab}`);
    expect(await response.json()).toEqual([]);
  }
});

test("what it writes works together", async () => {
  const folder = await servedProject({
    "guarded.ts": `
import { Route } from "bannock/routing";
import { AuditMiddleware } from "./src/middleware/audit";
import { PostPermission } from "./src/permissions/post";

@Route.get("/guarded", { name: "api.guarded.show", permission: PostPermission, middleware: [AuditMiddleware] })
export class Guarded { index(context) { return context.response.json("in"); } }
`,
    "src/app.ts": `
import { createApp } from "bannock/app";
if (await Bun.file("src/permissions/post.ts").exists()) await import("../guarded");
export default createApp({
  controllers: "src/controllers/*.ts",
  authenticate: (context) => (context.header.has("user") ? { id: 1 } : null),
});`,
  });
  const make = async (...words) => (await bannock(folder, ["make", ...words])).output;
  expect(await make("controller", "Posts")).toBe(
    "Created src/controllers/posts.ts\nIt serves GET /api/posts, to anyone.\n",
  );
  expect(await make("socket", "posts")).toContain("It serves a socket at /ws/posts");
  expect(await make("middleware", "audit")).toContain("middleware: [AuditMiddleware]");
  expect(await make("permission", "post")).toContain("permission: PostPermission");

  await using running = start(command(["start", "--host", "127.0.0.1"]), folder);
  const url = await running.listening();
  expect((await fetch(`${url}/guarded`)).status).toBe(401);
  expect((await fetch(`${url}/guarded`, { headers: { user: "1" } })).status).toBe(200);
  const [sender, other] = [new Socket(`${url}/ws/posts`), new Socket(`${url}/ws/posts`)];
  const heard = new Promise((resolve) => other.onMessage(resolve));
  await other.request({ text: "Here" });
  expect(await sender.request({ text: "Hi" })).toEqual({ text: "Hi" });
  expect(await heard).toEqual({ text: "Hi" });
  sender.close();
  other.close();
});

test("it never overwrites a file, nor repeats a route", async () => {
  const mine = controller("taken", "1");
  const folder = await servedProject({ "src/controllers/mine.ts": mine });
  for (const [name, text] of [
    ["Mine", "src/controllers/mine.ts already exists"],
    ["taken", "already has the route api.taken.show at /api/taken"],
    ["?!", "needs a letter or digit"],
    ["w".repeat(41), "at most 40"],
  ]) {
    expect(await bannock(folder, ["make", "controller", name])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining(text),
    });
  }
  expect(await Bun.file(join(folder, "src/controllers/mine.ts")).text()).toBe(mine);
  expect(existsSync(join(folder, "src/controllers/taken.ts"))).toBe(false);
});

test("it says so when the app will not serve the new file", async () => {
  const { stdout } = await bannock(await servedProject(), [
    "make",
    "controller",
    "posts",
    "--dir",
    "elsewhere",
  ]);
  expect(stdout).toContain("Created elsewhere/posts.ts\nTo serve it,");
});
