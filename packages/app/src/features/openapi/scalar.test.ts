import { expect, test } from "bun:test";
import { serve } from "../../../../../scripts/testing/serve.js";
import { available, launchBrowser } from "../../../../../scripts/testing/services.js";

test.skipIf(!available("chromium"))("Scalar lets a call be tried, and asks no other host", async () => {
  const handle = ({ response }) => response.json({ greeting: "Hello from the app" });
  const routes = [{ name: "api.notes.list", path: "/notes", description: "All notes", handle }];
  await using client = await serve(routes, { openapi: { serve: true, ui: "scalar", title: "<Notes>" } });
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  page.setDefaultTimeout(60_000);
  const [origins, refused] = [new Set(), []];
  page.on("request", (request) => origins.add(new URL(request.url()).origin));
  page.on(
    "console",
    (message) => /Content Security Policy.*https?:/s.test(message.text()) && refused.push(message.text()),
  );
  await page.goto(`${client.url}docs`);
  await page.getByRole("button", { name: /Test Request/ }).click();
  await page.getByRole("button", { name: /^Send/ }).first().click();
  await page.getByText("Hello from the app").first().waitFor();
  expect([[...origins], refused]).toEqual([[client.url.origin], []]);
});
