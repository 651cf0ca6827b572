import { createTranslator, type IFixedTranslator, localeInfo } from "@bannock/translation";
import { de } from "./messages/de.js";
import { es } from "./messages/es.js";
import { fr } from "./messages/fr.js";

/** Gives a key's text, or undefined if there is none in this language. */
type SayType = (key: string, values?: Record<string, unknown>) => string | undefined;

/** The messages of one language, with no fallback to another. */
export type PhrasebookType = {
  locale: string;
  /** The kit's English is the text that an error already has. */
  isEnglish: boolean;
  /** From the app's catalogues alone. */
  ofApp: SayType;
  /** From the app's catalogues, or else the kit's. */
  ofEither: SayType;
};

const shipped = new Map<string, object>(Object.entries({ de, es, fr }));

/** Browsers ask for Bokmål or Nynorsk, and a catalogue for Norwegian serves both. */
function languageOf(locale: string): string {
  return localeInfo(locale)
    .code.replace(/-.*/, "")
    .replace(/^n[bn]$/, "no");
}

function sayerOf({ locale, t, sourceOf }: IFixedTranslator): SayType {
  const language = languageOf(locale);
  const isOwn = (key: string): boolean => {
    const source = sourceOf(key);
    return source !== undefined && languageOf(source) === language;
  };
  return (key, values = {}) => {
    const hasContext = values.context !== undefined && isOwn(`${key}_${values.context}`);
    if (!hasContext && !isOwn(key)) return undefined;
    try {
      return t(key, values, { onMissing: "empty", escapeHtml: false }) || undefined;
    } catch {
      // The error that is being told matters more than a fault in its translation.
      return undefined;
    }
  };
}

export function phrasebookOf(translator: IFixedTranslator): PhrasebookType {
  const { code } = localeInfo(translator.locale);
  const catalogue = shipped.get(code);
  const ofApp = sayerOf(translator);
  const ofKit =
    catalogue && sayerOf(createTranslator({ defaultLocale: code, sources: { [code]: catalogue } }).current);
  return {
    locale: translator.locale,
    isEnglish: code === "en",
    ofApp,
    ofEither: (key, values) => ofApp(key, values) ?? ofKit?.(key, values),
  };
}

/** Words a message of the kit's, whose English is `english`. */
export function kitWording(
  phrasebooks: readonly PhrasebookType[],
  english: string,
  word: (phrasebook: PhrasebookType) => string | undefined,
): string {
  for (const phrasebook of phrasebooks) {
    const text = word(phrasebook);
    if (text !== undefined || phrasebook.isEnglish) return text ?? english;
  }
  return english;
}

/** Words a message of the app's: by `key`, or else by the message itself if that is a key. */
export function appWording(
  phrasebooks: readonly PhrasebookType[],
  message: string,
  key: string | undefined,
  values: Record<string, unknown>,
): string {
  for (const { ofApp } of phrasebooks) {
    const text = (key && ofApp(key, values)) ?? ofApp(message, values);
    if (text !== undefined) return text;
  }
  return message;
}
