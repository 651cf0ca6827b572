import { AbilityBuilder, createMongoAbility, type MongoAbility, subject } from "@casl/ability";
import i18next, { type TFunction } from "i18next";
import { articles, catalogues, type UserType } from "./data";
import { writeRules } from "./rules";

await i18next.init({
  fallbackLng: "en",
  interpolation: { escapeValue: false },
  resources: Object.fromEntries(
    Object.entries(catalogues).map(([code, translation]) => [code, { translation }]),
  ),
});

type LanguageType = { code: string; t: TFunction };

const languages = new Map(
  Object.keys(catalogues).map((code) => [code, { code, t: i18next.getFixedT(code) }]),
);

/** Cheaper than any negotiation library, in the peers' favour: it reads only the first two letters. */
export function languageOf(header: string | null | undefined): LanguageType {
  return (languages.get(header?.slice(0, 2) ?? "") ?? languages.get("en")) as LanguageType;
}

export function abilityOf(user: UserType): MongoAbility {
  const builder = new AbilityBuilder(createMongoAbility);
  writeRules(builder, user);
  return builder.build();
}

export function mayUpdate(user: UserType, articleId: number): boolean {
  const article = articles.get(articleId);
  return article !== undefined && abilityOf(user).can("update", subject("Article", article));
}
