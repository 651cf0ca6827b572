import { isPlainObject } from "@bannock/common/objects";
import { type Conversion, TOO_DEEP } from "./conversion.js";

// axios, jQuery, PHP and Rails write structure into keys: `ids[]=1`, `filter[status]=open`, `rows[0][name]=a`.
// .NET and Spring, and axios on request, write dots: `filter.status=open`, `rows[0].name=a`.
// Those keys are folded into groups. Whether a group is a list or an object is for the schema to say, since
// `a[0]` may be either.

/** What the keys below one prefix hold: a text, a file, a list of those, or another group. */
export type GroupType = Record<string, unknown>;

/** The key of what was sent as `name[]`, or as a bare `name` beside bracket keys. */
export const UNNAMED = "";

export function isGroup(value: unknown): value is GroupType {
  return isPlainObject(value);
}

function openGroup(parent: GroupType, key: string): GroupType {
  const held = parent[key];
  if (isGroup(held)) return held;
  const group: GroupType = Object.create(null);
  if (held !== undefined) group[UNNAMED] = held;
  parent[key] = group;
  return group;
}

function addValue(group: GroupType, key: string, value: unknown): void {
  const held = group[key];
  if (isGroup(held)) addValue(held, UNNAMED, value);
  else group[key] = held === undefined ? value : [held, value].flat();
}

/** `filter[a][b]` gives its three names. axios ends a key with `{}` when its value is JSON text. */
function splitKey(key: string, maxNames: number): string[] | undefined {
  if (key.endsWith("{}")) return [key.slice(0, -2)];
  const open = key.endsWith("]") ? key.indexOf("[") : -1;
  return open > 0 ? [key.slice(0, open), ...key.slice(open + 1, -1).split("][", maxNames)] : undefined;
}

/** `rows[0].name` as `rows[0][name]`. A dot inside brackets is part of a name. */
function bracketDots(key: string): string {
  return key.replace(/\[[^[\]]*\]|\.([^.[]+)/g, (whole, name) => (name ? `[${name}]` : whole));
}

/** Whether a key is to be read as structure. */
export type KeyTestType = (key: string, firstName: string, hasDots: boolean) => boolean;

/** A declared name may hold a dot itself, so the key is first tried as it is. */
function readNames(key: string, isWanted: KeyTestType, maxNames: number): string[] | undefined {
  const names = key.includes("].") ? undefined : splitKey(key, maxNames);
  if (names && isWanted(key, names[0] as string, false)) return names;
  const dotted = key.includes(".") ? splitKey(bracketDots(key), maxNames) : undefined;
  return dotted && isWanted(key, dotted[0] as string, true) ? dotted : undefined;
}

/** Moves each bracket key that `isWanted` into the group of its first name. It changes `fields`. */
export function foldBrackets(
  fields: GroupType,
  isWanted: KeyTestType,
  maxDepth: number,
  conversion: Conversion,
): void {
  for (const key of Object.keys(fields)) {
    const names = readNames(key, isWanted, maxDepth);
    if (!names) continue;
    const value = fields[key];
    delete fields[key];
    if (names.includes("__proto__")) continue;
    if (names.length > maxDepth) {
      fields[names[0] as string] = conversion.refuse(TOO_DEEP);
      continue;
    }
    const last = names.pop() as string;
    addValue(names.reduce(openGroup, fields), last, value);
  }
}

export function isListLike(group: GroupType): boolean {
  return Object.keys(group).every((key) => /^\d{0,15}$/.test(key));
}

/**
 * A list's items: the numbered ones in order, and then the unnamed. Gaps close, so a huge index costs nothing,
 * except among the first `fixedPlaces`, where a tuple gives each place its own meaning.
 */
export function listItems(group: GroupType, fixedPlaces = 0): unknown[] {
  const { [UNNAMED]: unnamed = [], ...numbered } = group;
  const items: unknown[] = [];
  for (const key of Object.keys(numbered).sort((one, other) => Number(one) - Number(other))) {
    while (items.length < Math.min(Number(key), fixedPlaces)) items.push(undefined);
    items.push(numbered[key]);
  }
  return items.concat(unnamed);
}

/** For a value that the schema leaves open, or wants in another form and will report. Its texts stay texts. */
export function ungroup(value: unknown): unknown {
  if (!isGroup(value)) return value;
  if (isListLike(value) && (UNNAMED in value || "0" in value)) return listItems(value).map(ungroup);
  return Object.fromEntries(Object.entries(value).map(([key, child]) => [key, ungroup(child)]));
}
