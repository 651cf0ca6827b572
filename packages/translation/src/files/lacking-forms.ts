import type { PluralFormType, PluralRuleType } from "../message/plural-rule.js";

/** A form that no message serves, with the first number that takes it. */
export type LackingFormType = { form: PluralFormType; example: number };

const million = 1_000_000;

const wholeNumbers = [...Array.from({ length: 200 }, (_, index) => index + 1), 0, 1000, million];
const fractions = [1.5, 0.1, 2.2];

/** Whether only fractions or round millions take the form. `other` mostly reads well for those, and they are seldom counted. */
export function isRare({ example }: LackingFormType): boolean {
  return example === million || !Number.isInteger(example);
}

/** `offered` holds form names, or ICU's exact matches such as `=1`. */
export function lackingForms(rule: PluralRuleType, ordinal: boolean, offered: string[]): LackingFormType[] {
  const lacking = new Map<PluralFormType, number>();
  for (const count of ordinal ? wholeNumbers : [...wholeNumbers, ...fractions]) {
    const form = rule(count, ordinal);
    if (!offered.includes(form) && !offered.includes(`=${count}`) && !lacking.has(form)) {
      lacking.set(form, count);
    }
  }
  return [...lacking].map(([form, example]) => ({ form, example }));
}

/** The CLDR forms that a key's suffixes stand for; "" is the bare key. */
export function offeredBy(suffixes: string[], rule: PluralRuleType, ordinal: boolean): string[] {
  return suffixes.flatMap((suffix) => {
    if (suffix === "") return [rule(1, ordinal)];
    if (suffix === "plural") return ["other"];
    if (suffix.startsWith("ordinal_")) return ordinal ? [suffix.slice("ordinal_".length)] : [];
    return suffix === "zero" ? [suffix, "=0"] : [suffix];
  });
}
