import { useTranslation } from "bannock/react";
import { negotiate, textDirection } from "bannock/translation";
import type { ReactNode } from "react";
import { translator } from "../../translator";

const STORAGE_KEY = "conduit.language";
const NAMES = { en: "English", fr: "Français", ru: "Русский", ar: "العربية" };

/** Starts in the language that was chosen last, or else in the browser's. */
export async function startLanguage(): Promise<void> {
  const wanted = localStorage.getItem(STORAGE_KEY) ?? navigator.languages.join(",");
  await translator.setLocale(negotiate(wanted, translator.availableLocales, "en"));
  translator.subscribe(({ locale }) => {
    document.documentElement.lang = locale;
    document.documentElement.dir = textDirection(locale);
  });
}

export function LanguagePicker(): ReactNode {
  const { t, locale, setLocale } = useTranslation(translator);

  async function choose(chosen: string): Promise<void> {
    if (await setLocale(chosen)) localStorage.setItem(STORAGE_KEY, chosen);
  }

  return (
    <select
      className="language"
      aria-label={t("nav.language")}
      value={locale}
      onChange={(event) => choose(event.target.value)}
    >
      {Object.entries(NAMES).map(([code, name]) => (
        <option key={code} value={code} lang={code}>
          {name}
        </option>
      ))}
    </select>
  );
}
