import { createTranslator } from "bannock/translation";
import en from "./locales/en.json";
import fr from "./locales/fr.json";

/** Serves both the page and the server's errors. */
export const translator = createTranslator({ defaultLocale: "en", sources: { en, fr } });
