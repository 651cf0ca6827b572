import { expect, test } from "bun:test";
import { projectFolder } from "../../../../scripts/testing/scratch.js";
import { bannock } from "../fixtures/bannock.js";

const folder = await projectFolder({
  "src/app.ts": `
import { createApp } from "bannock/app";
import { Permission } from "bannock/permission";
import { router } from "bannock/routing";

class Own extends Permission { check() { return true; } }
const add = (name, method, path, options) =>
  router.addRoute({ name, method, path, controller: class { index() {} }, ...options });
add("api.posts.update", "PUT", "/posts/:id", { auth: true, permission: Own });
add("api.posts.list", "GET", "/posts", { auth: false, version: 2 });
add("api.posts.live", undefined, "/live", { auth: true, isSocket: true });
add("api.ping.show", "GET", "/ping");
add("admin.jobs.run", "POST", "/jobs", { roles: ["ROLE_ADMIN"], ip: ["::1", "127.0.0.0/8"], host: ["a.test"], env: ["local"] });
add("api.votes.update", "PUT", "/votes/:id", { resource: { subject: "Vote", load() {} }, authorize: "update", permission: Own });
console.log("Loading");
export default createApp({ prefix: "/api", mount: { "/auth": () => new Response() } });
`,
  "empty.ts": 'import { createApp } from "bannock/app"; export default createApp();',
});

test("it lists each route at its full path, with every guard", async () => {
  const { stdout } = await bannock(folder, ["routes"]);
  expect(
    stdout
      .trim()
      .split("\n")
      .map((line) => line.split(/ {2,}/)),
  ).toEqual([
    ["Method", "Path", "Name", "Who may call it"],
    ["POST", "/api/jobs", "admin.jobs.run", "role ROLE_ADMIN, ip ::1 or 127.0.0.0/8, host a.test, env local"],
    ["WS", "/api/live", "api.posts.live", "signed in"],
    ["GET", "/api/ping", "api.ping.show", "anyone (not declared)"],
    ["PUT", "/api/posts/:id", "api.posts.update", "signed in, permission Own"],
    ["GET", "/api/v2/posts", "api.posts.list", "public"],
    ["PUT", "/api/votes/:id", "api.votes.update", "permission Own, update Vote"],
    ["ANY", "/auth/*", "(mounted)", "as its handler decides"],
  ]);
});

test("--json prints data alone, whatever the app logs", async () => {
  const routes = JSON.parse((await bannock(folder, ["routes", "--json"])).stdout);
  expect(routes[0]).toMatchObject({ auth: true, roles: ["ROLE_ADMIN"], env: ["local"], host: ["a.test"] });
  expect(routes[3]).toEqual({
    method: "PUT",
    path: "/api/posts/:id",
    name: "api.posts.update",
    access: "signed in, permission Own",
    isSocket: false,
    auth: true,
    permission: "Own",
  });
});

test("an app with no routes is told how to get one", async () => {
  expect((await bannock(folder, ["routes", "--app", "empty.ts"])).stdout).toContain(
    "bannock make controller",
  );
});
