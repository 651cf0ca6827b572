import { expect, test } from "bun:test";
import { createTranslator } from "bannock/translation";
import fc from "fast-check";
import { appWith, serve } from "../../../../../scripts/testing/serve.js";
import { typecheck } from "../../../../../scripts/testing/typecheck.js";

const locales = ["en", "de", "ja", "sv", "es-ES", "pt_BR", "zh-tw", "zh", "zh-Hans", "sr", "sr-Latn"];
const translatorWith = (options) =>
  createTranslator({
    defaultLocale: "en",
    maxCachedLocales: 2,
    sources: Object.fromEntries(locales.map((locale) => [locale, async () => ({ name: locale })])),
    ...options,
  });
const greet = { path: "/", handle: ({ response, t, lang }) => response.json({ name: t("name"), lang }) };
const nameFrom = async (response) => (await (await response).json()).name;

test("the language comes from the query, then the cookie, then the header", async () => {
  await using client = await serve([greet], { translator: translatorWith() });
  const cases = [
    ["?lang=de", "lang=ja", "sv", "de"],
    ["?a=1&lang=pt%2Dbr&lang=de", "", "", "pt_BR"],
    ["", "a=1; lang=ja", "sv", "ja"],
    ["?lang=xx", "lang=ja", "sv", "ja"],
    ["?lang=%E0%A4%A", "lang=%E0", "sv", "sv"],
    ["?lang=", "lang=", "sv", "sv"],
    ["?slang=de&x=lang=de", "slang=ja", "sv", "sv"],
    ["?lang=*", "", "sv_SE", "sv"],
    ["", "", "*", "en"],
    ["", "", "", "en"],
    ["", "", "fi-FI, es;q=0.8", "es-ES"],
    ["", "", `de, ${"xx, ".repeat(500)}`, "de"],
  ];
  for (const [query, cookie, header, expected] of cases) {
    const name = await nameFrom(client.get(`/${query}`, { headers: { cookie, "accept-language": header } }));
    expect([query, cookie, header, name]).toEqual([query, cookie, header, expected]);
  }
});

test("only a response that used the language says so", async () => {
  const silent = { path: "/silent", handle: ({ response }) => response.json({}) };
  const native = {
    path: "/native",
    handle: ({ t }) => new Response(t("name"), { headers: { vary: "Origin" } }),
  };
  await using client = await serve([greet, silent, native], { translator: translatorWith() });
  const headersOf = async (path) => {
    const { headers } = await client.get(`${path}?lang=pt-BR`);
    return [headers.get("content-language"), headers.get("vary")];
  };
  expect(await headersOf("/")).toEqual(["pt-BR", "Accept-Language, Cookie"]);
  expect(await headersOf("/native")).toEqual(["pt-BR", "Origin, Accept-Language, Cookie"]);
  expect(await headersOf("/silent")).toEqual([null, null]);
  expect((await (await client.get("/?lang=pt")).json()).lang).toEqual({ code: "pt", region: "BR" });
});

test("a de request that waits keeps its language while a ja one is served", async () => {
  const [entered, released] = [Promise.withResolvers(), Promise.withResolvers()];
  async function handle(context) {
    const before = context.t("name");
    entered.resolve();
    await released.promise;
    return context.response.json({ name: `${before} ${context.t("name")}` });
  }
  const translator = translatorWith();
  await using client = await serve([greet, { path: "/slow", handle }], { translator });
  const slow = client.get("/slow", { headers: { "accept-language": "de" } });
  await entered.promise;
  expect(await nameFrom(client.get("/", { headers: { "accept-language": "ja" } }))).toBe("ja");
  await translator.setLocale("sv");
  released.resolve();
  expect(await nameFrom(slow)).toBe("de de");
});

test("a cached route keeps every locale apart", async () => {
  await using client = await serve([{ ...greet, cache: true }], { translator: translatorWith() });
  for (const locale of [...locales, ...locales]) {
    expect(await nameFrom(client.get("/", { headers: { "accept-language": locale } }))).toBe(locale);
  }
});

test("the default may be more specific than its source", async () => {
  await using client = await serve([greet], { translator: translatorWith({ defaultLocale: "de-AT" }) });
  expect(await nameFrom(client.get("/"))).toBe("de");
});

test("without a translator the language is English, and no header says so", async () => {
  await using client = await serve([{ path: "/", handle: ({ response, lang }) => response.json(lang) }]);
  const response = await client.get("/?lang=fr");
  expect([await response.json(), response.headers.get("content-language")]).toEqual([
    { code: "en", region: null },
    null,
  ]);
});

test("a broken catalogue stops the start", async () => {
  const translator = translatorWith({
    sources: { en: {}, de: () => Promise.reject(new Error("no such file")) },
  });
  await expect(
    appWith([greet], { translator }).listen({ port: 0, hostname: "127.0.0.1", signals: false }),
  ).rejects.toThrow("Cannot load the 'de' catalogue: no such file");
});

test("no header, query or cookie gives a 500", async () => {
  await using client = await serve([greet], { translator: translatorWith() });
  const byte = fc
    .integer({ min: 0x20, max: 0xff })
    .filter((code) => code !== 0x7f)
    .map((code) => String.fromCharCode(code));
  const word = fc.constantFrom(
    "de",
    "zh",
    "Hant",
    "-",
    "_",
    ",",
    ";q=",
    "0",
    "*",
    "%",
    "%00",
    "%0d%0a",
    "%ED%A0%80",
    "-u-",
    "lang=",
    '"',
    "__proto__",
    "a".repeat(300),
  );
  const text = fc.array(fc.oneof(byte, word), { maxLength: 8 }).map((parts) => parts.join(""));
  const property = fc.asyncProperty(text, text, text, async (query, cookie, header) => {
    const headers = { cookie: `lang=${cookie}`, "accept-language": header };
    const [found, missing] = await Promise.all(
      ["/", "/nowhere"].map((path) => client.get(`${path}?lang=${query}`, { headers })),
    );
    expect([found.status, missing.status]).toEqual([200, 404]);
    expect(locales).toContain(await nameFrom(found));
    await missing.text();
  });
  await fc.assert(property, { seed: 5, numRuns: 400 });
  expect(client.logs.filter(({ level }) => level === "error")).toEqual([]);
});

test("a registered translator types context.t", async () => {
  const using = (call) =>
    `import type { ContextType } from "bannock/http";\nexport const text = (context: ContextType) => ${call};`;
  const complaints = await typecheck({
    "app.ts": `import { createApp } from "bannock/app";
      import { createTranslator } from "bannock/translation";
      const translator = createTranslator({ defaultLocale: "en", sources: { en: { hi: "Hi {{ name }}", bye: "Bye" } } });
      declare module "bannock/http" { interface Register { translator: typeof translator } }
      createApp({ translator });`,
    "right.ts": using('context.t("hi", { name: "Ada" })'),
    "wrong-key.ts": using('context.t("ho")'),
    "wrong-value.ts": using('context.t("hi", {})'),
  });
  expect(Object.keys(complaints).sort()).toEqual(["wrong-key.ts", "wrong-value.ts"]);
});
