import {
  type FixedTranslatorType,
  type ITranslator,
  type TranslatorType,
  textDirection,
} from "@bannock/translation";
import {
  createContext,
  createElement,
  type ReactElement,
  type ReactNode,
  useContext,
  useMemo,
  useSyncExternalStore,
} from "react";
import { missingProvider } from "./missing-provider.js";

const TranslatorContext = /* @__PURE__ */ createContext<ITranslator | undefined>(undefined);

export type TranslationProviderPropsType = { translator: ITranslator; children?: ReactNode };

export type TranslationType<Messages = unknown> = FixedTranslatorType<Messages> &
  Pick<TranslatorType<Messages>, "setLocale" | "availableLocales"> & { direction: "ltr" | "rtl" };

/**
 * Gives `useTranslation` its translator.
 *
 * @example
 * <TranslationProvider translator={i18n}><App /></TranslationProvider>
 */
export function TranslationProvider({ translator, children }: TranslationProviderPropsType): ReactElement {
  return createElement(TranslatorContext.Provider, { value: translator }, children);
}

/**
 * The current language; the component renders again when it changes. Given a translator, it needs no provider,
 * and its keys are typed.
 *
 * @example
 * const { t, locale, setLocale } = useTranslation(i18n);
 */
export function useTranslation<Messages = unknown>(
  given?: TranslatorType<Messages>,
): TranslationType<Messages> {
  const provided = useContext(TranslatorContext) as TranslatorType<Messages> | undefined;
  const translator = given ?? provided;
  if (!translator) throw missingProvider("useTranslation()", "TranslationProvider");
  const read = (): FixedTranslatorType<Messages> => translator.current;
  const current = useSyncExternalStore(translator.subscribe, read, read);
  const { setLocale, availableLocales } = translator;
  return useMemo(
    () => ({ ...current, direction: textDirection(current.locale), setLocale, availableLocales }),
    [current, setLocale, availableLocales],
  );
}
