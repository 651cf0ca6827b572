import { beforeAll, expect, test } from "bun:test";
import { typecheck } from "../../../../scripts/testing/typecheck.js";

const large = Object.fromEntries(
  Array.from({ length: 50 }, (_, group) => [
    `g${group}`,
    Object.fromEntries(Array.from({ length: 40 }, (_, key) => [`key_${key}`, "Hi {{ name }}"])),
  ]),
);

const setUp = `
import { createTranslator } from "bannock/translation";
import { icu } from "bannock/translation/icu";
import json from "./en.json";
const en = {
  hi: "Hi {{ name }}", "a b.c": "Literal", list: ["x", "y"],
  home: { title: "Home", greet: "{{who}} in {{ user.city }}", bananas: { one: "A banana", other: "{{ count }} bananas" } },
  item_one: "{{ count }} {{ what }}", item_other: "{{ count }} {{ what }}s",
  old: "Old", old_plural: "{{ count }} old", place_ordinal_one: "{{ count }}st",
  friend: "Friend", friend_male: "Boyfriend of {{ name }}", pal_male_one: "A pal",
  nest: "$t(hi)!", nestValues: '$t(item, {"count": {{ n }} })', at: "{{ when, datetime }} {{- raw }}",
} as const;
export const i18n = createTranslator({ defaultLocale: "en", sources: { en, ru: async () => ({ hi: "Привет" }) } });
export const { t } = i18n;
export const inline = createTranslator({ defaultLocale: "de", sources: { en: { b: "" }, de: { a: "{x}", c: "C" } }, placeholders: "{name}" });
export const dollar = createTranslator({ defaultLocale: "en", sources: { en: { a: "$\{COUNT} $\{x} {y}" } }, placeholders: "$\{name}" });
export const rich = createTranslator({ defaultLocale: "en", placeholders: icu,
  sources: { en: { a: "{g, select, male {He} other {They}} got {n, plural, one {# from {who}} other {#}}" } } });
export const plain = createTranslator({ defaultLocale: "en", sources: { en: json } });
export const lazy = createTranslator({ defaultLocale: "en", sources: { en: () => import("./en.json") } });
export const fetched = createTranslator({ defaultLocale: "en", sources: { en: () => fetch("/en.json") } });
export const large = createTranslator({ defaultLocale: "en", sources: { en: ${JSON.stringify(large)} } });`;

const right = [
  't("hi", { name: "Ada" }); t("a b.c"); t("list.1"); t("home.title", undefined, { onMissing: "key" })',
  't("home.greet", { who: 1n, user: { city: "Rome" } }); t("home.bananas", { count: 3 }); t("home.bananas.one")',
  't("item", { count: 2, what: "cat" }); t("old"); t("old", { count: 2 }); t("place", { count: 1, ordinal: true })',
  't("friend"); t("friend", { context: "male", name: "Ada" }); t("pal", { context: "male", count: 1 })',
  't("nest", { name: "Ada" }); t("nestValues", { n: 1, what: "cat" }); t("at", { when: new Date(), raw: "<b>" })',
  'i18n.scope("home")("title"); i18n.scope("home")("hi", { name: "A" }); i18n.scope("home")`title`',
  'i18n.scope`home`("title"); i18n.scope`home``title`; i18n.scope`home`("bananas", { count: 1 })',
  'inline.t("a", { x: 1 }); dollar.t("a", { count: 1, x: 1 }); rich.t("a", { g: "male", n: 1, who: "Ada" })',
  'plain.t("home.title", { anything: 1 }); lazy.t("home.title"); fetched.t("anything"); fetched.scope("a")("b")',
  'large.t("g49.key_39", { name: "Ada" }); large.scope("g1")("key_1", { name: "Ada" })',
  'declare const key: "home.title" | "old"; t(key)',
  "const all: ITranslator[] = [i18n, inline, rich, plain, lazy, fetched, large]",
  'const all: IFixedTranslator[] = [await i18n.forLocale("ru"), plain.current, fetched.current]; const loose: TranslateType = t',
  "const any: TranslatorType[] = [i18n, plain, fetched]",
  'i18n.addEventListener("change-locale", (event) => event.detail.previous.length)',
  'trans("a", { dict: { a: { en: "x", ru: { one: "y" } } }, lang: "pt-BR", params: { a: 1n, b: true } })',
];

const wrong = [
  ['t("hom.title")', '"hom.title"'],
  ['t("home")', '"home"'],
  ['t("constructor")', '"constructor"'],
  ['t("hi")', "Expected 2-3 arguments"],
  ['t("hi", {})', "'name' is missing"],
  ['t("hi", { nam: "Ada" })', "'nam'"],
  ['t("hi", { name: undefined })', "undefined"],
  ['t("hi", { name: {} })', "not assignable"],
  ['t("home.title", { name: "Ada" })', "'name'"],
  ['t("home.greet", { who: "Ada" })', "'user' is missing"],
  ['t("home.bananas")', "Expected 2-3 arguments"],
  ['t("item", { what: "cat" })', "'count' is missing"],
  ['t("item", { count: "2", what: "cat" })', "not assignable"],
  ['t("pal", { count: 1 })', "'context' is missing"],
  ['t("nest", {})', "'name' is missing"],
  ['i18n.scope("hom")', '"hom"'],
  ['i18n.scope("home")("titel")', '"titel"'],
  ['i18n.scope`home`("titel")', '"titel"'],
  ['i18n.scope("home")("greet", { who: "Ada" })', "'user' is missing"],
  ['(await i18n.forLocale("ru")).t("hello")', '"hello"'],
  ['inline.t("b")', '"b"'],
  ['inline.t("a", {})', "'x' is missing"],
  ['dollar.t("a", { x: 1 })', "'count' is missing"],
  ['rich.t("a", { g: "male", n: 1 })', "'who' is missing"],
  ['plain.t("home.titel")', '"home.titel"'],
  ['lazy.t("titel")', '"titel"'],
  ['large.t("g49.key_39", {})', "'name' is missing"],
];

const imports = `import { type IFixedTranslator, type ITranslator, type TranslateType, type TranslatorType, trans } from "bannock/translation";
import { dollar, fetched, i18n, inline, large, lazy, plain, rich, t } from "./set-up";\n`;

let complaints = {};
beforeAll(async () => {
  complaints = await typecheck({
    "set-up.ts": setUp,
    "en.json": JSON.stringify({ home: { title: "Hi {{ name }}" } }),
    ...Object.fromEntries(right.map((code, index) => [`right-${index}.ts`, imports + code])),
    ...Object.fromEntries(wrong.map(([code], index) => [`wrong-${index}.ts`, imports + code])),
  });
});

test("right calls compile", () => {
  expect(Object.entries(complaints).filter(([file]) => !file.startsWith("wrong-"))).toEqual([]);
});

test.each(wrong.map((row, index) => [...row, index]))("%s does not compile", (_, cause, index) => {
  expect(complaints[`wrong-${index}.ts`]).toContain(cause);
});
