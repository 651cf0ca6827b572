import { createTranslator } from "bannock/translation";
import en from "./locales/en.json";

/** For the server and the browser alike. A browser fetches only the language that it shows. */
export const translator = createTranslator({
  defaultLocale: "en",
  sources: {
    en,
    fr: () => import("./locales/fr.json"),
    ru: () => import("./locales/ru.json"),
    ar: () => import("./locales/ar.json"),
  },
});
