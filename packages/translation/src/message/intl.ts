import { requireTag } from "../locale/tag.js";
import { memoize } from "../memoize.js";

type KindType = "NumberFormat" | "DateTimeFormat" | "RelativeTimeFormat" | "ListFormat" | "PluralRules";

const build = memoize(200, (key: string) => {
  const [kind, locale, options] = JSON.parse(key);
  // Without "en", a language that `Intl` lacks would follow the machine's.
  return new Intl[kind as "NumberFormat"]([requireTag(locale).name, "en"], options);
});

/** An `Intl` object, kept for reuse: building one costs far more than using it. */
export function intl<Kind extends KindType>(
  kind: Kind,
  locale: string,
  options: object = {},
): InstanceType<(typeof Intl)[Kind]> {
  return build(JSON.stringify([kind, locale, options])) as InstanceType<(typeof Intl)[Kind]>;
}
