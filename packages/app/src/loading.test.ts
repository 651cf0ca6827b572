import { expect, test } from "bun:test";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";

/** Every app logs, sets security headers and offers `t` and the broadcaster. `bannock/app` exports `createJwt`. */
const alwaysLoaded = [
  /\/feature\.ts$/,
  /^(jwt|security)\//,
  /^logging\/(logger|formats|redact)\.ts$/,
  /^language\/without-translator\.ts$/,
  /^sockets\/broadcast-target\.ts$/,
];

const optionalCode = [
  /\/packages\/(redis|codegen|translation|socket\/src\/brokers)\//,
  /\/packages\/database\/src\/(connect|handle|\w+-driver)\.ts$/,
  /\/node_modules\/(jose|@opentelemetry)\//,
];

/** Starts an app with one route in a process of its own, and tells what that process loaded. */
async function listLoaded(route, options = {}) {
  const folder = await projectFolder({
    "main.ts": `import { createApp } from "bannock/app";
import { Router } from "bannock/routing";

const router = new Router();
const controller = class { index({ response }) { return response.json({}); } };
router.addRoute({ name: "api.home.show", method: "GET", path: "/", controller, ...${JSON.stringify(route)} });
const app = createApp({ router, env: "production", logger: false, health: false, ...${JSON.stringify(options)} });
await app.listen({ port: 0, hostname: "127.0.0.1" });
await app.stop();
console.log(JSON.stringify(Object.keys(require.cache)));`,
  });
  const { exitCode, stdout, stderr } = await run([process.execPath, "main.ts"], { cwd: folder });
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: "" });
  const modules = JSON.parse(stdout).map((path) => path.replaceAll("\\", "/"));
  const featureFiles = modules.flatMap((path) => path.split("/packages/app/src/features/")[1] ?? []);
  const onDemand = featureFiles.filter((file) => !alwaysLoaded.some((pattern) => pattern.test(file)));
  return { modules, features: [...new Set(onDemand.map((file) => file.split("/")[0]))] };
}

test("an app that uses no feature loads none, nor the code behind them", async () => {
  const { modules, features } = await listLoaded({});
  expect(features).toEqual([]);
  expect(modules.filter((path) => optionalCode.some((pattern) => pattern.test(path)))).toEqual([]);
});

test.each([
  ["cache", { cache: { ttl: 60 } }, {}],
  ["rate-limit", { rateLimit: { limit: 1, window: 60 } }, {}],
  ["cors", {}, { cors: { origin: ["https://example.com"] } }],
  ["compress", {}, { compress: true }],
  ["health", {}, { health: true }],
  ["openapi", {}, { openapi: true }],
])("an app that uses %s loads that feature alone", async (feature, route, options) => {
  expect((await listLoaded(route, options)).features).toEqual([feature]);
});

test("an app that names no database and no translator can still inject SQL and read lang", async () => {
  const folder = await projectFolder({
    "main.ts": `import { createApp } from "bannock/app";
import { Router } from "bannock/routing";
import { SQL } from "bun";

const router = new Router();
const controller = class {
  async index({ response, resolve, lang }) {
    return response.json([...(await resolve(SQL)\`select 1 as one\`), lang.code]);
  }
};
router.addRoute({ name: "api.home.show", method: "GET", path: "/", controller });
process.env.DATABASE_URL = "sqlite://:memory:";
const app = createApp({ router, env: "production" });
const { url } = await app.listen({ port: 0, hostname: "127.0.0.1" });
console.log(await (await fetch(url)).text());
await app.stop();`,
  });
  const { stdout } = await run([process.execPath, "main.ts"], { cwd: folder });
  expect(stdout).toContain('[{"one":1},"en"]');
});
