import { describe, expect, test } from "bun:test";
import { refusal, refusals } from "@bannock/http/internal";
import { Exception } from "bannock/exception";
import { Permission } from "bannock/permission";
import { MemoryPolicyStore, Policies, policyRoutes } from "bannock/policy";
import { createTranslator } from "bannock/translation";
import { checkCatalogues } from "bannock/translation/files";
import { icu } from "bannock/translation/icu";
import { type } from "bannock/validation";
import { z } from "zod";
import { serve } from "../../../../../scripts/testing/serve.js";
import { de } from "./messages/de.js";
import { es } from "./messages/es.js";
import { fr } from "./messages/fr.js";

const translatorWith = (sources, options) =>
  createTranslator({
    defaultLocale: "en",
    sources: { en: {}, fr: {}, es: {}, de: {}, ...sources },
    ...options,
  });

/** The problem that each of `locales` gets when a controller throws what `raise` does. */
async function problemsOf(raise, locales, translator = translatorWith()) {
  await using client = await serve([{ path: "/", handle: raise }], { translator });
  return await Promise.all(locales.map(async (locale) => (await client.get(`/?lang=${locale}`)).json()));
}
const detailsOf = async (...settings) => (await problemsOf(...settings)).map(({ detail }) => detail);
const throwing = (error) => () => {
  throw error;
};

async function messagesOf(payload, json, locale, translator = translatorWith()) {
  await using client = await serve([{ path: "/", method: "POST", payload }], { translator });
  const { issues } = await (await client.post(`/?lang=${locale}`, { json })).json();
  return Object.fromEntries(issues.map(({ path, message }) => [path, message]));
}

test("the shipped catalogues agree with each other", () => {
  const problems = checkCatalogues({ fr, es, de }, { defaultLocale: "fr" }).filter(
    ({ severity }) => severity === "error",
  );
  expect(problems.map(({ locale, key }) => `${locale} ${key}`)).toEqual([]);
});

describe("errors", () => {
  test.each(Object.keys(refusals))("%s has four texts", async (code) => {
    const error = refusal(code, refusals[code][1].includes("{{") ? { limit: 64 } : undefined);
    const problems = await problemsOf(throwing(error), ["en", "fr", "es", "de"]);
    expect(problems[0].detail).toBe(error.message);
    expect(new Set(problems.map(({ detail }) => detail)).size).toBe(4);
    for (const problem of problems) {
      expect(problem).toMatchObject({ code, status: error.status });
      expect([problem.detail.includes("{{"), problem.detail.includes("64")]).toEqual([
        false,
        Boolean(error.data),
      ]);
    }
  });

  test("the pipeline's own refusals are translated, and say in what", async () => {
    await using client = await serve([{ path: "/", auth: true }], {
      translator: translatorWith({ "de-AT": {} }),
    });
    const response = await client.get("/", { headers: { "accept-language": "de-AT" } });
    expect([(await response.json()).detail, response.headers.get("content-language")]).toEqual([
      "Sie müssen sich anmelden.",
      "de-AT",
    ]);
  });

  test("a hidden error gets the plain text, whatever its code", async () => {
    const translator = translatorWith({ de: { errors: { E_SECRET: "geheim" }, secret: "geheim" } });
    for (const error of [new Error("secret"), new Exception("secret", { code: "E_SECRET", expose: false })]) {
      expect(await detailsOf(throwing(error), ["de"], translator)).toEqual([
        "Bei uns ist ein Fehler aufgetreten.",
      ]);
    }
  });

  test("an author's message is kept, unless it is a key", async () => {
    const translator = translatorWith({
      en: { users: { gone: "Gone" } },
      fr: { errors: { E_NOT_FOUND: "Rien" }, users: { gone: "Parti" } },
    });
    const notFound =
      (message) =>
      ({ response }) =>
        response.notFound(message);
    expect(await detailsOf(notFound("No such user"), ["fr"], translator)).toEqual(["No such user"]);
    expect(await detailsOf(notFound("users.gone"), ["fr", "de"], translator)).toEqual(["Parti", "Gone"]);
    expect(await detailsOf(notFound(), ["fr"], translator)).toEqual(["Rien"]);
  });

  test("an app translates its own codes, with their data as text", async () => {
    const sources = {
      fr: { errors: { E_TAKEN: "{{ name }} est pris" }, validation: { taken: "est pris ({{ path }})" } },
    };
    const issues = ["taken", "required"].map((code) => ({
      in: "payload",
      path: "name",
      code,
      message: "mine",
    }));
    const error = new Exception("Taken", { status: 409, code: "E_TAKEN", data: { name: "<Ada>" }, issues });
    const [french, german] = await problemsOf(
      throwing(error),
      ["fr", "de"],
      translatorWith(sources, { escapeHtml: true }),
    );
    expect([french.detail, ...french.issues.map(({ message }) => message)]).toEqual([
      "<Ada> est pris",
      "est pris (name)",
      "mine",
    ]);
    expect(german).toMatchObject({ detail: "Taken", issues });
  });

  test("the language asked for beats an override in the default one", async () => {
    const raise = throwing(refusal("E_NOT_FOUND"));
    const override = (text) => ({ errors: { E_NOT_FOUND: text } });
    const english = translatorWith({ en: override("Nope"), "en-GB": {}, ru: override("Нет"), ja: {} });
    expect(await detailsOf(raise, ["en", "en-GB", "fr", "ru", "ja"], english)).toEqual([
      "Nope",
      "Nope",
      "Introuvable.",
      "Нет",
      "Nope",
    ]);
    const german = translatorWith({ de: override("Nix"), ja: {} }, { defaultLocale: "de" });
    expect(await detailsOf(raise, ["en", "ja"], german)).toEqual(["Not found.", "Nix"]);
    expect(await detailsOf(raise, ["ja"], translatorWith({ ja: {} }, { defaultLocale: "es" }))).toEqual([
      "No encontrado.",
    ]);
  });

  test("a faulty override does not spoil the answer", async () => {
    const translator = translatorWith(
      { fr: { errors: { E_NOT_FOUND: "{absent}" } } },
      { placeholders: icu, onMissing: "throw" },
    );
    expect(await detailsOf(throwing(refusal("E_NOT_FOUND")), ["fr"], translator)).toEqual(["Introuvable."]);
  });

  test("a permission's refusals are translated, and its reasons kept", async () => {
    class Posts extends Permission {
      allow() {
        this.ability.can("update", "Post", ["title"]);
        this.ability.cannot("delete", "Post").because("Posts stay");
        return this;
      }
    }
    const permission = new Posts().allow().build();
    const detail = async (raise) => (await detailsOf(raise, ["de"]))[0];
    expect(await detail(() => permission.ensure("create", "Post"))).toBe("Dazu sind Sie nicht berechtigt.");
    expect(await detail(() => permission.ensureFields("update", "Post", { a: 1, b: 2 }))).toBe(
      "Folgendes dürfen Sie nicht ändern: a, b",
    );
    expect(await detail(() => permission.ensure("delete", "Post"))).toBe("Posts stay");
  });

  test("so are those of the policy routes", async () => {
    const audit = {
      id: "audit",
      effect: "allow",
      actions: ["audit"],
      subject: "PolicyCheck",
      conditions: { "user.id": 1 },
    };
    const policies = new Policies({ store: new MemoryPolicyStore([audit]) });
    await using client = await serve(policyRoutes({ policies, findUser: () => null }), {
      translator: translatorWith(),
    });
    const detail = async (id, more) => {
      const json = { action: "read", subject: "Post", ...more };
      return (await (await client.as({ id }).post("/api/policies/check?lang=de", { json })).json()).detail;
    };
    expect(await detail(1, { userId: 9 })).toBe(de.errors.E_UNKNOWN_USER);
    expect(await detail(2, { userId: 9 })).toBe(de.errors.E_FORBIDDEN);
    expect(await detail(1, { id: 9 })).toBe(de.errors.E_UNKNOWN_SUBJECT);
  });
});

describe("issues", () => {
  const payload = type({
    absent: "string",
    id: "string | number",
    name: "string >= 3",
    initial: "string <= 1",
    tags: "string[] >= 2",
    age: "number >= 18",
    email: "string.email",
    version: "string.semver",
    role: "'a' | 'b'",
    kind: "'post'",
  });
  const json = {
    id: true,
    name: "a",
    initial: "ab",
    tags: [],
    age: 1,
    email: "x",
    version: "x",
    role: "c",
    kind: "x",
  };

  test("are translated by code, with their plurals", async () => {
    expect(await messagesOf(payload, json, "es")).toEqual({
      absent: "es obligatorio",
      id: "debe ser un número o un texto",
      name: "debe tener al menos 3 caracteres",
      initial: "debe tener como máximo 1 carácter",
      tags: "debe tener al menos 2 elementos",
      age: "debe ser como mínimo 18",
      email: "debe ser una dirección de correo electrónico",
      version: "debe tener el formato semver",
      role: 'debe ser uno de estos valores: "a", "b"',
      kind: 'debe ser "post"',
    });
  });

  test.each(["fr", "es", "de"])("in %s each shows what its English shows", async (locale) => {
    const schema = z.object({
      a: z.int(),
      b: z.int(),
      c: z.number().min(11),
      d: z.number().max(12),
      e: z.number().gt(13),
      f: z.number().lt(14),
      g: z.number().multipleOf(15),
      h: z.string().min(16),
      i: z.string().max(17),
      j: z.array(z.number()).min(18),
      k: z.array(z.number()).max(2),
      l: z.coerce.date().min(new Date(1e12)),
      m: z.coerce.date().max(new Date(0)),
      n: z.string().regex(/^19$/),
      o: z.enum(["20", "21"]),
      p: z.uuid(),
    });
    const json = {
      a: 1.5,
      b: 1e17,
      c: 0,
      d: 99,
      e: 0,
      f: 99,
      g: 1,
      h: "",
      i: "x".repeat(99),
      j: [],
      k: [1, 2, 3],
      l: "1990-01-01",
      m: "1990-01-01",
      n: "",
      o: "",
      p: "",
    };
    const [english, translated] = [
      await messagesOf(schema, json, "en"),
      await messagesOf(schema, json, locale),
    ];
    expect(Object.keys(translated).sort()).toEqual(Object.keys(json));
    for (const [path, message] of Object.entries(translated)) {
      expect(message).not.toBe(english[path]);
      expect(message.match(/\d+|\{/g)).toEqual(english[path].match(/\d+/g));
    }
  });

  test("stay as they are in English, and in a language that has none", async () => {
    const untranslated = await messagesOf(payload, json, "en");
    expect(untranslated.name).toBe("must be at least 3 characters long");
    expect(await messagesOf(payload, json, "ja", translatorWith({ ja: {} }))).toEqual(untranslated);
  });

  test("an app adds a language, and overrides part of one", async () => {
    const length = { one: "{{ count }} символ", few: "{{ count }} символа" };
    const translator = translatorWith({
      ru: { validation: { min_length: length, max_length: length, format_email: "не почта" } },
      fr: { validation: { format: "mauvais format", types: { string: "une chaîne" } } },
    });
    expect(await messagesOf(payload, json, "ru", translator)).toMatchObject({
      name: "3 символа",
      initial: "1 символ",
      email: "не почта",
      absent: "is required",
      version: "must be in the semver format",
    });
    expect(await messagesOf(payload, json, "fr", translator)).toMatchObject({
      email: "mauvais format",
      id: "doit être un nombre ou une chaîne",
      absent: "est obligatoire",
    });
  });

  test("zod's are too, and a schema's own message is kept unless it is a key", async () => {
    const refused = (message) => z.string().refine(() => false, message);
    const schema = z.object({ a: z.string().min(2), b: refused("Too dull"), c: refused("rules.weak") });
    const translator = translatorWith({ fr: { rules: { weak: "est trop faible" } } });
    expect(await messagesOf(schema, { a: "", b: "", c: "" }, "fr", translator)).toEqual({
      a: "doit contenir au moins 2 caractères",
      b: "Too dull",
      c: "est trop faible",
    });
  });
});
