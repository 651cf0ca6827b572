import type { MessageType, ValuesType } from "./message.js";
import type { PluralRuleType } from "./plural-rule.js";

/** A key's messages by suffix (`one`, `ordinal_two`, `plural`); the bare key's is under "". */
export type FormsType = { get(form: string): MessageType | undefined };

/** The messages of one language. */
export type LanguageType = {
  locale: string;
  messages: { get(key: string): FormsType | undefined };
  rule: PluralRuleType;
};

function exactForm(
  forms: FormsType,
  rule: PluralRuleType,
  count: number,
  ordinal: boolean,
): MessageType | undefined {
  const form = rule(count, ordinal);
  if (ordinal) return forms.get(`ordinal_${form}`) ?? forms.get(form) ?? forms.get("");
  return (
    (count === 0 ? forms.get("zero") : undefined) ??
    // Latvian's `zero` covers 10 and 20, which a `_zero` beside `_plural` does not mean.
    (form !== "zero" || forms.get("other") ? forms.get(form) : undefined) ??
    (count === 1 ? undefined : forms.get("plural")) ??
    forms.get("")
  );
}

function otherForm(forms: FormsType | undefined, ordinal: boolean): MessageType | undefined {
  return (ordinal ? forms?.get("ordinal_other") : undefined) ?? forms?.get("other");
}

/**
 * The message for `key` from the first language that has a fitting one. Within a language the order is
 * i18next's: the context's form, the key's form, then the `other` form of each.
 */
export function choose(
  languages: readonly LanguageType[],
  key: string,
  values: ValuesType,
): MessageType | undefined {
  const { count, context } = values;
  // `$t()` hands its values on as text.
  const ordinal = values.ordinal === true || values.ordinal === "true";
  for (const { messages, rule } of languages) {
    const forms = messages.get(key);
    const special = context === undefined ? undefined : messages.get(`${key}_${context}`);
    const message =
      count === undefined || count === null
        ? (special?.get("") ?? forms?.get(""))
        : ((special && exactForm(special, rule, Number(count), ordinal)) ??
          (forms && exactForm(forms, rule, Number(count), ordinal)) ??
          otherForm(special, ordinal) ??
          otherForm(forms, ordinal));
    if (message) return message;
  }
  return undefined;
}
