import { familyOf, parseTag, type TagType } from "./tag.js";

/** One entry of the header; `tag` is null for `*`. */
type RangeType = { tag: TagType | null; weight: number };

const maxHeaderLength = 1024;
const maxRanges = 32;

/** The well-formed entries, most wanted first. */
function readRanges(header: string): RangeType[] {
  const entries = header.slice(0, maxHeaderLength).split(",");
  if (header.length > maxHeaderLength) entries.pop();
  const ranges: RangeType[] = [];
  for (const entry of entries.slice(0, maxRanges)) {
    const [name = "", ...parameters] = entry.split(";").map((part) => part.trim());
    const quality = parameters.find((parameter) => /^q\s*=/i.test(parameter)) ?? "q=1";
    const weight = Number(/=\s*(\d*\.?\d+|\d\.)$/.exec(quality)?.[1]);
    const tag = parseTag(name);
    if ((tag || name === "*") && weight <= 1) ranges.push({ tag, weight });
  }
  return ranges.sort((first, second) => second.weight - first.weight);
}

function covers(broad: TagType, narrow: TagType): boolean {
  return `${narrow.name}-`.startsWith(`${broad.name}-`);
}

/** The most specific entry that names `tag` decides its weight: `en;q=0, en-GB` accepts `en-GB`. */
function weightOf(tag: TagType, ranges: RangeType[]): number | undefined {
  let weight: number | undefined;
  let longest = 0;
  for (const range of ranges) {
    if (!range.tag || !covers(range.tag, tag) || range.tag.name.length <= longest) continue;
    longest = range.tag.name.length;
    weight = range.weight;
  }
  return weight;
}

/** How well `offer` serves a reader of `wanted`; 0 is not at all. */
function closeness(wanted: TagType, offer: TagType): number {
  if (offer.name === wanted.name) return 9;
  if (familyOf(offer.language) !== familyOf(wanted.language)) return 0;
  if (offer.likely.script !== wanted.likely.script) {
    return covers(offer, wanted) || covers(wanted, offer) ? 1 : 0;
  }
  if (offer.language !== wanted.language) return offer.language === familyOf(offer.language) ? 3 : 2;
  if (offer.likely.region === wanted.likely.region) return offer.region === wanted.region ? 8 : 7;
  if (!offer.region) return 6;
  return offer.region === parseTag(offer.language)?.likely.region ? 5 : 4;
}

/**
 * Picks the best of `available` for an `Accept-Language` header, by its weights (RFC 9110) and by likely
 * subtags. It never throws: malformed entries are skipped, and with no match the result is `fallback`.
 *
 * @example
 * negotiate("fi-FI, es;q=0.8", ["en", "es-ES"], "en"); // "es-ES"
 */
export function negotiate<Locale extends string, Fallback extends string | null | undefined = Locale>(
  header: string | null | undefined,
  available: readonly Locale[],
  fallback: Fallback,
): Locale | Fallback {
  if (!header) return fallback;
  const ranges = readRanges(header);
  const offers = available.flatMap((locale) => {
    const tag = parseTag(locale);
    return tag ? [{ locale, tag, weight: weightOf(tag, ranges) }] : [];
  });
  const fallbackOffer = offers.find((offer) => offer.locale === (fallback as string));
  const accepted = offers.filter((offer) => offer.weight !== 0);
  const unnamed = offers.filter((offer) => offer.weight === undefined);

  for (const { tag, weight } of ranges) {
    if (weight === 0) break;
    if (!tag) {
      if (fallbackOffer?.weight === undefined) return fallback;
      if (unnamed[0]) return unnamed[0].locale;
      continue;
    }
    const scores = accepted.map((offer) => closeness(tag, offer.tag));
    const best = Math.max(0, ...scores);
    const winner = best > 0 && accepted[scores.indexOf(best)];
    if (winner) return winner.locale;
  }
  return fallbackOffer?.weight === 0 ? (accepted[0]?.locale ?? fallback) : fallback;
}
