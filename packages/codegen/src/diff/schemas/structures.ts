import { findProperty, listBranches } from "./branches.js";
import { DECLARED_ONLY, type KeywordsType, type LinkedSchemaType } from "./keywords.js";
import { type FitType, type MisfitType, placeUnder } from "./misfit.js";
import { fitLengths, matches } from "./scalars.js";

/** How the side that takes a value treats the keys of an object. */
export type ReaderType = {
  /** A client may rely on an optional field being sent at times. A server does not miss one. */
  missesOptionalKeys: boolean;
  /** A client ignores a key that it does not know, even where its schema says that there are no others. */
  ignoresOtherKeys: boolean;
};

const ANY_KEY = "*";
const ANY_TEXT = { type: "string" };

function countItems({ prefixItems = [], items, minItems = 0, maxItems = Infinity }: KeywordsType) {
  return { least: minItems, most: items === false ? Math.min(maxItems, prefixItems.length) : maxItems };
}

export function fitList(sent: KeywordsType, taken: KeywordsType, fit: FitType): MisfitType[] {
  const [given, allowed] = [countItems(sent), countItems(taken)];
  const misfits = fitLengths(given, allowed, "item");
  if (taken.uniqueItems && !sent.uniqueItems && given.most > 1) {
    misfits.push({ path: [], sent: "a list that may repeat items", taken: "a list of unique items" });
  }
  const fixed = Math.max(sent.prefixItems?.length ?? 0, taken.prefixItems?.length ?? 0);
  for (let index = 0; index <= fixed && index < Math.min(given.most, allowed.most); index++) {
    const findItem = (list: KeywordsType): LinkedSchemaType =>
      list.prefixItems?.[index] ?? list.items ?? true;
    misfits.push(
      ...placeUnder(index < fixed ? String(index) : ANY_KEY, fit(findItem(sent), findItem(taken))),
    );
  }
  return misfits;
}

/** What a sender puts under keys that it neither names nor matches: nothing, unless its object is open. */
function findSentRest(sent: KeywordsType): LinkedSchemaType {
  const isOpen = Object.keys({ ...sent.properties, ...sent.patternProperties }).length === 0;
  return sent.additionalProperties ?? (isOpen && !sent[DECLARED_ONLY]);
}

/** The schema of one key, by its name and by patterns. Gives undefined if neither covers it. */
function findDeclared(
  object: KeywordsType,
  key: string,
  unreadableMatches: boolean,
): LinkedSchemaType | undefined {
  const patterned = Object.entries(object.patternProperties ?? {})
    .filter(([pattern]) => matches(pattern, key) ?? unreadableMatches)
    .map(([, schema]) => schema);
  const named = findProperty(object, key);
  if (patterned.length === 0) return named;
  return { allOf: [named ?? true, ...patterned] };
}

/** What a sender may put under a key. Gives undefined if it never sends that key. */
export function findSentValue(sent: KeywordsType, key: string): LinkedSchemaType | undefined {
  const declared = findDeclared(sent, key, false);
  if (declared !== undefined) return listBranches(declared).length > 0 ? declared : undefined;
  const rest = findSentRest(sent);
  if (sent.required?.includes(key)) return rest || true;
  const names = listBranches(sent.propertyNames ?? true).filter(({ kind }) => kind === "string");
  const isNameAllowed = names.some(({ values }) => !values || values.includes(key));
  return rest !== false && isNameAllowed ? rest : undefined;
}

function listKeys({ properties = {}, required = [] }: KeywordsType): string[] {
  return [...Object.keys(properties), ...required];
}

function fitKey(
  key: string,
  sent: KeywordsType,
  taken: KeywordsType,
  fit: FitType,
  reader: ReaderType,
): MisfitType[] {
  const given = findSentValue(sent, key);
  const declared = findDeclared(taken, key, true);
  const isNeeded = taken.required?.includes(key);
  if (given === undefined) {
    if (isNeeded) return [{ path: [], sent: "absent", taken: "required" }];
    const isMissed = reader.missesOptionalKeys && findSentValue(taken, key) !== undefined;
    return isMissed ? [{ path: [], sent: "absent", taken: "optional" }] : [];
  }
  const misfits: MisfitType[] = [];
  if (isNeeded && !sent.required?.includes(key)) {
    misfits.push({ path: [], sent: "optional", taken: "required" });
  }
  const refused = [{ path: [], sent: "allowed", taken: "refused" }];
  if (fit({ const: key }, taken.propertyNames ?? true).length > 0) return refused;
  if (declared === undefined && taken.additionalProperties === false) {
    return reader.ignoresOtherKeys ? misfits : refused;
  }
  return [...misfits, ...fit(given, declared ?? taken.additionalProperties ?? true)];
}

/** The keys that neither side names. A sender's pattern may overlap any of the other's, so it must fit them all. */
function fitOtherKeys(
  sent: KeywordsType,
  taken: KeywordsType,
  fit: FitType,
  reader: ReaderType,
): MisfitType[] {
  const sentPatterns = new Map(Object.entries(sent.patternProperties ?? {}));
  const takenPatterns = new Map(Object.entries(taken.patternProperties ?? {}));
  const groups: [string | undefined, LinkedSchemaType][] = [...sentPatterns, [undefined, findSentRest(sent)]];
  const misfits: MisfitType[] = [];
  for (const [pattern, given] of groups) {
    if (given === false) continue;
    if (taken.propertyNames) misfits.push(...fit(sent.propertyNames ?? ANY_TEXT, taken.propertyNames));
    for (const [other, allowed] of takenPatterns) {
      if (other === pattern) misfits.push(...fit(given, allowed));
      else if (!sentPatterns.has(other)) {
        misfits.push(
          ...fit(given, allowed).map((misfit) => ({ ...misfit, obstacle: "a different pattern of keys" })),
        );
      }
    }
    if (pattern !== undefined && takenPatterns.has(pattern)) continue;
    if (taken.additionalProperties !== false) misfits.push(...fit(given, taken.additionalProperties ?? true));
    else if (!reader.ignoresOtherKeys) misfits.push({ path: [], sent: "allowed", taken: "refused" });
  }
  return placeUnder(ANY_KEY, misfits);
}

export function fitObject(
  sent: KeywordsType,
  taken: KeywordsType,
  fit: FitType,
  reader: ReaderType,
): MisfitType[] {
  const keys = [...new Set([...listKeys(taken), ...listKeys(sent)])];
  return [
    ...keys.flatMap((key) => placeUnder(key, fitKey(key, sent, taken, fit, reader))),
    ...fitOtherKeys(sent, taken, fit, reader),
  ];
}
