import { expect, test } from "bun:test";
import { translator } from "../src/translator";
import { callerAt, refusal } from "./support/api";
import { bannock } from "./support/bannock";
import { startConduit } from "./support/conduit";

test("errors come in the request's language, under the same keys", async () => {
  await using app = await startConduit();
  const expected = {
    en: ["can't be blank", "is invalid", "not found", "is missing", "No route has this path."],
    "de, ja;q=0.5": ["can't be blank", "is invalid", "not found", "is missing", "No route has this path."],
    "fr-CA": [
      "ne peut pas être vide",
      "n’est pas valide",
      "introuvable",
      "est manquant",
      "Aucune route ne correspond à ce chemin.",
    ],
    ru: ["не может быть пустым", "недопустимо", "не найдено", "отсутствует", "Такого маршрута нет."],
    ar: ["لا يمكن أن يكون فارغًا", "غير صالح", "غير موجود", "مفقود", "لا يوجد مسار بهذا العنوان."],
  };
  for (const [language, [blank, invalid, notFound, missing, noRoute]] of Object.entries(expected)) {
    const caller = callerAt(app.url, { "accept-language": language });
    const { body } = await caller.post("/users", { user: { username: "", email: "nobody" } });
    expect(body).toEqual({ errors: { username: [blank], email: [invalid], password: [blank] } });
    expect(await caller.get("/articles/none")).toEqual(refusal(404, "article", notFound));
    expect(await caller.get("/user")).toEqual(refusal(401, "token", missing));
    expect(await caller.get("/nowhere")).toEqual(refusal(404, "request", noRoute));
  }
  expect(await app.guest.get("/profiles/none?lang=fr")).toEqual(refusal(404, "profile", "introuvable"));
});

test("counts take each language's plural forms", async () => {
  const counted = async (locale, counts) => {
    const { t } = await translator.forLocale(locale);
    return counts.map((count) => t("list.count", { count }));
  };
  expect(await counted("en", [0, 1, 2])).toEqual(["0 articles", "1 article", "2 articles"]);
  expect(await counted("fr", [0, 1, 2])).toEqual(["0 article", "1 article", "2 articles"]);
  expect(await counted("ru", [1, 2, 5, 11, 21])).toEqual([
    "1 статья",
    "2 статьи",
    "5 статей",
    "11 статей",
    "21 статья",
  ]);
  const arabic = await counted("ar", [0, 1, 2, 3, 11, 100]);
  expect(arabic.map((text) => text.replace(/^\p{N}+ /u, ""))).toEqual([
    "لا مقالات",
    "مقال واحد",
    "مقالان",
    "مقالات",
    "مقالًا",
    "مقال",
  ]);
});

test("bannock i18n check passes", async () => {
  expect(await bannock("i18n", "check")).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("ar, en, fr, ru"),
  });
});
