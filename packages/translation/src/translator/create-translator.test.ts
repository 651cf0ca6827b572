import { describe, expect, mock, test } from "bun:test";
import { join } from "node:path";
import { createTranslator } from "bannock/translation";
import { outsideFolder } from "../../../../scripts/testing/scratch.js";

const catalogue = (locale) => ({ name: locale, [`only ${locale}`]: "yes" });
const loaders = (...locales) =>
  Object.fromEntries(locales.map((locale) => [locale, mock(async () => catalogue(locale))]));
const create = (sources, options) =>
  createTranslator({
    defaultLocale: "en",
    onMissing: "key",
    sources: { en: catalogue("en"), ...sources },
    ...options,
  });

/** A loader that ends when the test says so. */
function held(locale) {
  const { promise, resolve } = Promise.withResolvers();
  return { load: () => promise, finish: () => resolve(catalogue(locale)) };
}

function record(i18n) {
  const log = [];
  for (const name of ["init", "loadstart", "loadend", "change-locale"]) {
    i18n.addEventListener(name, ({ type, detail }) =>
      log.push(`${type} ${detail.locale}${detail.error ? `: ${detail.error.message}` : ""}`),
    );
  }
  return log;
}

describe("sources", () => {
  test("a JSON module is loaded when its language is set", async () => {
    const bananas = { one: "{{ count }} банан", few: "{{ count }} банана" };
    const folder = await outsideFolder({
      "ru.json": JSON.stringify({ home: { bananas }, default: { a: "b" } }),
    });
    const i18n = create({ ru: () => import(join(folder, "ru.json")) });
    expect(await i18n.setLocale("ru")).toBe(true);
    expect(i18n.t("home.bananas", { count: 3 })).toBe("3 банана");
    expect(i18n.t("default.a")).toBe("b");
  });

  test.each([
    ["an object", { name: "fr" }],
    ["a synchronous loader", () => ({ name: "fr" })],
    ["a promise", Promise.resolve({ name: "fr" })],
    ["a module", async () => ({ default: { name: "fr" } })],
    ["a Response", async () => Response.json({ name: "fr" })],
    [
      "a catalogue with keys named default and json",
      async () => ({ name: "fr", json: "x", default: { name: "no" } }),
    ],
  ])("%s", async (_, fr) => {
    expect((await create({ fr }).forLocale("fr")).t("name")).toBe("fr");
  });

  test.each([
    [{ defaultLocale: "de" }, "No source for defaultLocale 'de'"],
    [{ sources: { en: {}, "en us": {} } }, "'en us' is not a language tag"],
    [{ sources: { en: {}, pt_BR: {}, "pt-br": {} } }, "Two sources for 'pt-BR'"],
    [{ sources: { en: "en.json" } }, "Cannot load the 'en' catalogue: not an object"],
    [{ sources: { en: { a: { b: () => "x" } } } }, "Cannot load the 'en' catalogue: 'a.b' is not text"],
  ])("%j is refused at once", (options, message) => {
    expect(() => create({}, options)).toThrow(message);
  });
});

describe("changing language", () => {
  test("init loads the default and the starting language", async () => {
    const i18n = create(loaders("en", "fr", "de"), { locale: "fr" });
    const log = record(i18n);
    expect(await i18n.init()).toBe(true);
    expect([i18n.getLocale(), i18n.t("only en")]).toEqual(["fr", "yes"]);
    expect(log).toEqual([
      "loadstart fr",
      "loadstart en",
      "loadend fr",
      "loadend en",
      "change-locale fr",
      "init fr",
    ]);
    expect(i18n.availableLocales).toEqual(["en", "fr", "de"]);
  });

  test("a starting language that needs no loading holds at once; an unknown one is the default", () => {
    expect(create({ fr: catalogue("fr") }, { locale: "fr-CA" }).t("name")).toBe("fr");
    expect(create({}, { locale: "xx" }).getLocale()).toBe("en");
  });

  test("init does not undo a later choice", async () => {
    const fr = held("fr");
    const i18n = create({ fr: fr.load, ...loaders("de") }, { locale: "fr" });
    const starting = i18n.init();
    await i18n.setLocale("de");
    fr.finish();
    expect([await starting, i18n.getLocale()]).toEqual([true, "de"]);
  });

  test.each([
    ["fr", "de"],
    ["de", "fr"],
  ])("the last call wins when %s loads before %s", async (...order) => {
    for (const [method, read] of [
      ["setLocale", (i18n) => i18n.getLocale()],
      ["setDefaultLocale", (i18n) => i18n.defaultLocale],
    ]) {
      const loads = { fr: held("fr"), de: held("de") };
      const i18n = create({ fr: loads.fr.load, de: loads.de.load });
      const calls = { fr: i18n[method]("fr"), de: i18n[method]("de") };
      for (const locale of order) {
        loads[locale].finish();
        expect(await calls[locale]).toBe(locale === "de");
      }
      expect([read(i18n), i18n.t("name")]).toEqual(["de", "de"]);
    }
  });

  test("resetLocale overtakes a load", async () => {
    const fr = held("fr");
    const i18n = create({ fr: fr.load });
    const setting = i18n.setLocale("fr");
    expect(await i18n.resetLocale()).toBe(true);
    fr.finish();
    expect([await setting, i18n.getLocale()]).toEqual([false, "en"]);
  });

  test("a failed load keeps the language, is reported, and can be retried", async () => {
    const fr = mock(async () => catalogue("fr")).mockResolvedValueOnce(new Response("", { status: 503 }));
    const i18n = create({ fr });
    const log = record(i18n);
    expect([await i18n.setLocale("fr"), i18n.t("name")]).toEqual([false, "en"]);
    expect([await i18n.setLocale("fr"), i18n.t("name")]).toEqual([true, "fr"]);
    expect(log).toEqual([
      "loadstart fr",
      "loadend fr: Cannot load the 'fr' catalogue: status 503",
      "loadstart fr",
      "loadend fr",
      "change-locale fr",
    ]);
  });

  test("so can a failed init", async () => {
    const i18n = create({
      en: mock(async () => catalogue("en")).mockRejectedValueOnce(new Error("offline")),
    });
    expect([await i18n.init(), await i18n.init(), i18n.t("name")]).toEqual([false, true, "en"]);
  });

  test.each(["xx", "", "no such tag", "__proto__", undefined])("%j is not set", async (locale) => {
    const i18n = create();
    expect([await i18n.setLocale(locale), await i18n.setDefaultLocale(locale), i18n.getLocale()]).toEqual([
      false,
      false,
      "en",
    ]);
    expect((await i18n.forLocale(locale)).locale).toBe("en");
  });

  test("a locale is spelled as its source is, and may be more specific", async () => {
    const i18n = create(loaders("zh-tw", "fr"));
    await i18n.setLocale("zh_TW");
    expect(i18n.getLocale()).toBe("zh-tw");
    await i18n.setLocale("fr-ca");
    expect([i18n.getLocale(), i18n.t("name")]).toEqual(["fr-CA", "fr"]);
  });

  test("setDefaultLocale changes the fallback of a chosen language", async () => {
    const i18n = create(loaders("fr", "de"));
    await i18n.setLocale("fr");
    await i18n.setDefaultLocale("de");
    expect([i18n.getLocale(), i18n.has("only de"), i18n.has("only en")]).toEqual(["fr", true, false]);
    await i18n.resetLocale();
    expect(i18n.getLocale()).toBe("de");
  });

  test("forLocale leaves the current language alone, and shares a load", async () => {
    const sources = loaders("fr");
    const i18n = create(sources);
    const [{ t, locale }] = await Promise.all([i18n.forLocale("fr"), i18n.forLocale("fr")]);
    expect([locale, t("name"), i18n.t("name")]).toEqual(["fr", "fr", "en"]);
    expect(sources.fr).toHaveBeenCalledTimes(1);
  });
});

describe("listening", () => {
  test("subscribe calls at once and after each change, until it is stopped", async () => {
    const i18n = create(loaders("en", "fr"));
    const seen = [];
    const stop = i18n.subscribe(({ t }) => seen.push(t("name")));
    await i18n.init();
    await i18n.setLocale("fr");
    const { current } = i18n;
    await i18n.setLocale("fr");
    await i18n.forLocale("en");
    expect(i18n.current).toBe(current);
    stop();
    await i18n.resetLocale();
    expect(seen).toEqual(["name", "en", "fr"]);
  });

  test("a listener can be removed", async () => {
    const i18n = create(loaders("fr"));
    const listener = mock();
    i18n.addEventListener("change-locale", listener);
    await i18n.setLocale("fr");
    i18n.removeEventListener("change-locale", listener);
    await i18n.resetLocale();
    expect(listener.mock.calls.map(([event]) => event.detail)).toEqual([{ locale: "fr", previous: "en" }]);
  });
});

describe("the cache", () => {
  const loadCounts = (sources) => Object.values(sources).map((load) => load.mock.calls.length);

  test("keeps five, and drops the one used longest ago", async () => {
    const sources = loaders("en", "fr", "de", "es", "it", "ja");
    const i18n = create(sources);
    for (const locale of ["fr", "de", "es", "it", "fr", "ja", "fr", "es", "it", "de"]) {
      await i18n.setLocale(locale);
    }
    expect(loadCounts(sources)).toEqual([1, 1, 2, 1, 1, 1]);
  });

  test.each([2, 0])("with a limit of %d keeps the default and the current one", async (maxCachedLocales) => {
    const sources = loaders("en", "fr", "de");
    const i18n = create(sources, { maxCachedLocales });
    await i18n.setLocale("fr");
    const de = await i18n.forLocale("de");
    await i18n.forLocale("de");
    await i18n.resetLocale();
    await i18n.setLocale("fr");
    expect(loadCounts(sources)).toEqual([1, 1, 2]);
    expect(de.t("name")).toBe("de");
  });

  test("loadAll gives every language whatever the limit", async () => {
    const all = await create(loaders("en", "fr", "de", "es"), { maxCachedLocales: 2 }).loadAll();
    expect([...all].map(([locale, { t }]) => `${locale} ${t("name")} ${t("only en")}`)).toEqual([
      "en en yes",
      "fr fr yes",
      "de de yes",
      "es es yes",
    ]);
  });

  test("loadAll and forLocale reject with the broken catalogue and its cause", async () => {
    const cause = new Error("disk on fire");
    const i18n = create({ de: () => Promise.reject(cause) });
    const error = {
      code: "E_CATALOGUE_LOAD",
      message: "Cannot load the 'de' catalogue: disk on fire",
      cause,
      expose: false,
    };
    await expect(i18n.loadAll()).rejects.toMatchObject(error);
    await expect(i18n.forLocale("de")).rejects.toMatchObject(error);
  });
});
