import type { ServicesType } from "@bannock/http/internal";
import type { ITranslator } from "@bannock/translation";
import type { FeatureType } from "../../core/feature.js";
import { hasMethods } from "../../core/option-rules.js";
import type { TranslateProblemType } from "../../core/problems.js";
import { withoutTranslator } from "./without-translator.js";

export type LanguageOptionType = { translator?: ITranslator };

export type LanguagePartsType = {
  choose: ServicesType["chooseLanguage"];
  translateProblem?: TranslateProblemType;
};

export const language: FeatureType<LanguageOptionType, LanguagePartsType> = {
  options: { translator: [hasMethods("loadAll"), "what createTranslator gives"] },
  async open({ options: { translator } }) {
    if (!translator) return { choose: withoutTranslator() };
    const { loadLanguages } = await import("./languages.js");
    const { translateProblem } = await import("./problems.js");
    return { choose: await loadLanguages(translator), translateProblem };
  },
};
