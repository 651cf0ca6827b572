import { expect, test } from "bun:test";
import { typecheck } from "../../../scripts/testing/typecheck.js";

test("interfaces and loose records fit, and the newer syntax is typed", async () => {
  const program = `
    import { createTranslator, trans, type TranslateType } from "bannock/translation";

    interface IText { en: string; de?: string }
    interface IDictionary { hello: IText }
    interface IValues { name: string }
    declare const dict: IDictionary;
    declare const loose: Record<string, unknown>;
    declare const params: IValues;
    declare const anyKey: TranslateType;
    trans("hello", { dict, params });
    trans("hello", { dict: loose, params: loose });
    trans(dict.hello);
    anyKey("hello", params);
    // @ts-expect-error: text is no dictionary
    trans("hello", { dict: "hello" });

    const { t, scope } = createTranslator({
      defaultLocale: "en",
      sources: { en: { a: { title: "Hi %{name}", raw: "%%{name}", owner: "%{user, initials}" } } },
      placeholders: "%{name}",
      formats: { initials: (user: IValues) => user.name.slice(0, 1) },
    });
    scope("a.title")("", params);
    t("a.raw");
    t("a.owner", { user: params });
    // @ts-expect-error: name is missing
    scope("a.title")("");
    // @ts-expect-error: there is no message at the prefix
    scope("a")("");
  `;
  expect(await typecheck({ "program.ts": program })).toEqual({});
});
