import { expect, test } from "bun:test";
import { Permission, subject } from "bannock/permission";
import { Can, PermissionProvider, usePermission, useTranslation } from "bannock/react";
import { createTranslator } from "bannock/translation";
import { createElement as h } from "react";
import { renderToStaticMarkup } from "react-dom/server";
import { typecheck } from "../../../scripts/testing/typecheck.js";

class ArticlePermission extends Permission {
  allow() {
    this.ability.can("read", "Article");
    this.ability.can("update", "Article", ["title"], { authorId: 1 });
    return this;
  }
}
const built = new ArticlePermission().allow().build();
const [own, other] = [1, 2].map((authorId) => subject("Article", { authorId }));
const under = (permission, child) => renderToStaticMarkup(h(PermissionProvider, { permission }, child));

test.each([
  ["a built permission", built],
  ["its JSON", JSON.parse(JSON.stringify(built))],
  ["its text", JSON.stringify(built)],
])("Can follows %s", (_, permission) => {
  const shown = (props) => under(permission, h(Can, { action: "update", fallback: "no", ...props }, "yes"));
  expect(shown({ subject: own, field: "title" })).toBe("yes");
  expect(shown({ subject: own, field: "price" })).toBe("no");
  expect(shown({ subject: other, field: "title" })).toBe("no");
  expect(shown({ subject: "Article", field: "title" })).toBe("no");
  expect(shown({ subject: "Article", field: "title", some: true })).toBe("yes");
  expect(
    under(
      permission,
      h(Can, { action: "delete", subject: own }, (allowed) => `${allowed}`),
    ),
  ).toBe("false");
  expect(
    under(
      permission,
      h(() => `${usePermission().can("read", "Article")}`),
    ),
  ).toBe("true");
});

test("everything is denied until the rules arrive", () => {
  expect(under(undefined, h(Can, { action: "read", subject: "Article" }, "yes"))).toBe("");
});

test("a missing provider is named", () => {
  expect(() => renderToStaticMarkup(h(Can, { action: "read", subject: "Article" }))).toThrow(
    "<PermissionProvider>",
  );
  expect(() => renderToStaticMarkup(h(() => useTranslation().locale))).toThrow("<TranslationProvider>");
});

test("useTranslation renders on a server", () => {
  const translator = createTranslator({ defaultLocale: "en", sources: { en: { hi: "Hi" } } });
  expect(renderToStaticMarkup(h(() => useTranslation(translator).t("hi")))).toBe("Hi");
});

test("keys and subjects are typed", async () => {
  const source = `import { PermissionProvider, TranslationProvider, usePermission, useTranslation } from "bannock/react";
    import { createTranslator } from "bannock/translation";
    const i18n = createTranslator({ defaultLocale: "en", sources: { en: { hi: "Hi {{ name }}" } } });
    export const tree = <TranslationProvider translator={i18n}><PermissionProvider permission={usePermission<"Article">()} /></TranslationProvider>;
    useTranslation(i18n).t("hi", { name: "Ada" });
    useTranslation().t("anything");
    // @ts-expect-error
    useTranslation(i18n).t("ho");
    usePermission<"Article">().can("read", "Article");
    // @ts-expect-error
    usePermission<"Article">().can("read", "Artcle");`;
  expect(await typecheck({ "app.tsx": source })).toEqual({});
});
