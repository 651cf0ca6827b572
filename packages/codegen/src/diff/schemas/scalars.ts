import type { BranchType } from "./branches.js";
import type { KeywordsType } from "./keywords.js";
import type { MisfitType } from "./misfit.js";

type BoundType = { limit: number; isExclusive: boolean };

/** Libraries write this bound for every integer, and the kit refuses one beyond it whatever the schema says. */
const LARGEST_INTEGER = Number.MAX_SAFE_INTEGER;

/** Gives undefined for a pattern that this engine cannot read. */
export function matches(pattern: string, text: string): boolean | undefined {
  for (const flags of ["u", ""]) {
    try {
      return new RegExp(pattern, flags).test(text);
    } catch {
      // Some patterns are valid only without the flag.
    }
  }
  return undefined;
}

/** The upper bound; or, with `sign` -1, the lower bound turned round, so that one comparison serves both. */
function readBound(keywords: KeywordsType, sign: 1 | -1): BoundType {
  const inclusive = sign * ((sign > 0 ? keywords.maximum : keywords.minimum) ?? sign * Infinity);
  const exclusive =
    sign * ((sign > 0 ? keywords.exclusiveMaximum : keywords.exclusiveMinimum) ?? sign * Infinity);
  if (keywords.type === "integer") {
    return {
      limit: Math.min(Math.floor(inclusive), Math.ceil(exclusive) - 1, LARGEST_INTEGER),
      isExclusive: false,
    };
  }
  return { limit: Math.min(inclusive, exclusive), isExclusive: exclusive <= inclusive };
}

function describeBound({ limit, isExclusive }: BoundType, sign: 1 | -1): string {
  if (limit >= LARGEST_INTEGER) return sign > 0 ? "without a maximum" : "without a minimum";
  if (sign > 0) return `${isExclusive ? "less than" : "at most"} ${limit}`;
  return `${isExclusive ? "more than" : "at least"} ${0 - limit}`;
}

function readStep({ multipleOf, type }: KeywordsType): number | undefined {
  return multipleOf ?? (type === "integer" ? 1 : undefined);
}

function describeStep(keywords: KeywordsType): string {
  if (keywords.multipleOf) return `a multiple of ${keywords.multipleOf}`;
  return keywords.type === "integer" ? "an integer" : "any number";
}

export function fitNumber(sent: KeywordsType, taken: KeywordsType): MisfitType[] {
  const step = readStep(sent);
  const isWhole = sent.type === "integer" || Number.isInteger(step);
  if (taken.type === "integer" && !isWhole) return [{ path: [], sent: "a number", taken: "an integer" }];
  const misfits: MisfitType[] = [];
  if (taken.multipleOf && (step === undefined || !Number.isInteger(step / taken.multipleOf))) {
    misfits.push({ path: [], sent: describeStep(sent), taken: describeStep(taken) });
  }
  for (const sign of [-1, 1] as const) {
    const given = readBound(isWhole ? { ...sent, type: "integer" } : sent, sign);
    const allowed = readBound(taken, sign);
    const onlyTouches = given.limit === allowed.limit && (given.isExclusive || !allowed.isExclusive);
    if (given.limit < allowed.limit || onlyTouches) continue;
    misfits.push({ path: [], sent: describeBound(given, sign), taken: describeBound(allowed, sign) });
  }
  return misfits;
}

type LengthsType = { least: number; most: number };

export function fitLengths(sent: LengthsType, taken: LengthsType, unit: string): MisfitType[] {
  const describe = (word: string, amount: number): string => {
    if (amount === Infinity) return "without a maximum length";
    return `at ${word} ${amount} ${unit}${amount === 1 ? "" : "s"}`;
  };
  const misfits: MisfitType[] = [];
  if (sent.least < taken.least) {
    misfits.push({ path: [], sent: describe("least", sent.least), taken: describe("least", taken.least) });
  }
  if (sent.most > taken.most) {
    misfits.push({ path: [], sent: describe("most", sent.most), taken: describe("most", taken.most) });
  }
  return misfits;
}

function readLengths({ minLength = 0, maxLength = Infinity }: KeywordsType): LengthsType {
  return { least: minLength, most: maxLength };
}

function describeText({ format, pattern }: KeywordsType, other: KeywordsType): string {
  if (format === "binary") return "a file";
  if (format && format !== other.format) return `in the format ${format}`;
  return pattern ? `text that matches ${pattern}` : "any text";
}

export function fitString(sent: KeywordsType, taken: KeywordsType): MisfitType[] {
  const changed = { path: [], sent: describeText(sent, taken), taken: describeText(taken, sent) };
  // OpenAPI writes a file as a string, but neither passes for the other.
  if ((sent.format === "binary") !== (taken.format === "binary")) return [changed];
  const misfits = fitLengths(
    readLengths(sent),
    readLengths(taken),
    sent.format === "binary" ? "byte" : "character",
  );
  const keyword = (["format", "pattern"] as const).find((name) => taken[name] && taken[name] !== sent[name]);
  if (!keyword) return misfits;
  const wasFree = !sent.pattern && !sent.format;
  return [...misfits, wasFree ? changed : { ...changed, obstacle: `a different ${keyword}` }];
}

function takesNumber(value: number, { minimum, maximum, ...keywords }: KeywordsType): boolean {
  if (keywords.type === "integer" && !Number.isInteger(value)) return false;
  if (keywords.multipleOf && !Number.isInteger(value / keywords.multipleOf)) return false;
  if (value < (minimum ?? -Infinity) || value > (maximum ?? Infinity)) return false;
  return value > (keywords.exclusiveMinimum ?? -Infinity) && value < (keywords.exclusiveMaximum ?? Infinity);
}

/** Whether a branch's keywords take one listed value of its type. Gives undefined if that cannot be told. */
export function takesValue(value: unknown, { keywords, values }: BranchType): boolean | undefined {
  if (typeof value === "number") return takesNumber(value, keywords);
  if (typeof value !== "string") return value === null || typeof value === "boolean" || (values && true);
  const { least, most } = readLengths(keywords);
  // JSON Schema counts code points, and the libraries count UTF-16 units.
  if ([...value].length < least || value.length > most) return false;
  const isMatched = keywords.pattern ? matches(keywords.pattern, value) : true;
  return isMatched && (keywords.format ? undefined : true);
}
