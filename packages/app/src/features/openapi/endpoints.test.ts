import { expect, test } from "bun:test";
import { createApp } from "bannock/app";
import { scope, type } from "bannock/validation";
import { openApiProblems } from "../../../../../scripts/testing/openapi.js";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, launchBrowser } from "../../../../../scripts/testing/services.js";

const routes = [
  { name: "api.notes.list", path: "/notes", description: "All notes" },
  { name: "api.debug.show", path: "/debug", env: ["local"] },
  { name: "api.secret.show", path: "/secret", generate: { doc: false } },
];

test.each([
  ["production", undefined, 404],
  ["production", { title: "Notes" }, 404],
  ["staging", undefined, 404],
  ["production", true, 200],
  ["production", { serve: true }, 200],
  ["development", undefined, 200],
  ["development", false, 404],
])("in %s, openapi: %j answers %d", async (env, openapi, status) => {
  await using client = await serve(routes, { env, openapi });
  expect([(await client.get("/openapi.json")).status, (await client.get("/docs")).status]).toEqual([
    status,
    status,
  ]);
});

test("the document is valid, and has the routes that this run serves", async () => {
  const openapi = { serve: true, title: "Notes", documentPath: "/api/spec.json", pagePath: "/api/reference" };
  await using client = await serve(routes, { openapi, prefix: "/api" });
  const document = await (await client.get("/api/spec.json")).json();
  expect(await openApiProblems(document)).toEqual([]);
  expect([document.info.title, Object.keys(document.paths)]).toEqual(["Notes", ["/api/notes"]]);
  expect(await (await client.get("/api/reference")).text()).toContain('href="/api/spec.json"');
});

test("the app's middleware can guard both, and its own route at the path wins", async () => {
  const guard = ({ header, response }, next) => (header.has("x-key") ? next() : response.notFound());
  const own = { path: "/docs", handle: ({ response }) => response.text("mine") };
  await using client = await serve([own], { openapi: true, middleware: [guard] });
  expect((await client.get("/openapi.json")).status).toBe(404);
  expect((await client.get("/openapi.json", { headers: { "x-key": "1" } })).status).toBe(200);
  expect(await (await client.get("/docs", { headers: { "x-key": "1" } })).text()).toBe("mine");
});

test("a wrong option is refused", () => {
  for (const openapi of [{ titel: "A" }, { pagePath: "docs" }, { documentPath: "//a.test" }]) {
    expect(() => createApp({ openapi })).toThrow("openapi must be");
  }
});

test.skipIf(!available("chromium"))(
  "the page loads nothing, keeps text as text, filters, and fits a phone",
  async () => {
    const text = `</p><img src=x onerror="document.title='ran'"><script>document.title='ran'</script>`;
    const { Tree } = scope({ Tree: { label: "string", children: "Tree[]" } }).export();
    const odd = {
      name: "api.trees.create",
      method: "POST",
      path: "/trees/<b>",
      description: text,
      auth: true,
      errors: { [text]: 409 },
      payload: type({ tree: Tree, [text]: type.unit(text).describe(text) }),
    };
    await using client = await serve([...routes, odd], {
      openapi: { serve: true, title: text, description: text },
    });
    await using browser = await launchBrowser();
    const page = await browser.newPage({ viewport: { width: 360, height: 700 } });
    const [requested, logged] = [[], []];
    page.on("request", (request) => requested.push(request.url()));
    page.on("console", (message) => logged.push(message.text()));
    await page.goto(`${client.url}docs`);

    expect(await page.title()).toBe(`${text} reference`);
    expect(await page.locator("header").innerText()).toContain("the Authorization header (bearer)");
    expect(await page.locator("img, b").count()).toBe(0);
    const article = await page.locator('[id="api.trees.create"]').innerText();
    for (const shown of [text, "/trees/<b>", "children", "(recursive)[]"]) expect(article).toContain(shown);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

    await page.getByLabel("Filter routes").fill("get NOTES");
    expect(await page.locator("h3:visible").allTextContents()).toEqual(["GET/notes"]);
    await page.getByLabel("Filter routes").fill("zebra");
    expect(await page.getByText("No routes to show.").isVisible()).toBe(true);
    expect([requested, logged]).toEqual([[`${client.url}docs`], []]);
  },
);
