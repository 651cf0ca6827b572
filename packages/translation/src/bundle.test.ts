import { expect, test } from "bun:test";
import { join } from "node:path";
import { run } from "../../../scripts/testing/run.js";
import { projectFolder } from "../../../scripts/testing/scratch.js";
import { available, launchBrowser } from "../../../scripts/testing/services.js";

async function bundle(entry) {
  const folder = await projectFolder({
    "entry.js": entry,
    "ru.json": JSON.stringify({ a: { one: "{{ count }} банан", few: "{{ count }} банана" } }),
  });
  const built = await run(
    [process.execPath, "build", "entry.js", "--target=browser", "--minify", "--outfile=out.js"],
    { cwd: folder },
  );
  expect(built.exitCode).toBe(0);
  const path = join(folder, "out.js");
  return { path, code: await Bun.file(path).text() };
}

const program = `
  import { createFormatter, createTranslator, negotiate, textDirection, trans } from "bannock/translation";
  const i18n = createTranslator({ defaultLocale: "en", sources: { en: {}, ru: () => import("./ru.json") } });
  await i18n.setLocale(negotiate("ru-RU", i18n.availableLocales, "en"));
  console.log([i18n.t("a", { count: 3 }), trans({ en: "Hi" }), textDirection("dv"), createFormatter("de").number(1.5)].join("|"));`;
const printed = "3 банана|Hi|rtl|1,5";

test("the core needs nothing of Bun or Node, and runs on Node", async () => {
  const { path, code } = await bundle(program);
  expect(code).not.toMatch(/\bBun\b|\bprocess\b|\bBuffer\b|node:|bun:/);
  expect((await run(["node", path])).output).toBe(`${printed}\n`);
});

test.skipIf(!available("chromium"))("it runs in a browser", async () => {
  const { code } = await bundle(program);
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    const logged = page.waitForEvent("console");
    await page.addScriptTag({ content: code, type: "module" });
    expect((await logged).text()).toBe(printed);
  } finally {
    await browser.close();
  }
});
