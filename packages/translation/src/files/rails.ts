// Rails puts each YAML file's messages under a root key that names their locale, and merges all files of a locale.
import { isObject } from "@bannock/common/objects";
import { familyOf } from "../locale/tag.js";
import { readLocale } from "./folder.js";
import { type GroupType, isJsonFile } from "./read-file.js";

function isSameLanguage(first: string, second: string): boolean {
  const [one = "", other = ""] = [first, second].map((locale) => locale.split("-")[0]);
  return familyOf(one) === familyOf(other);
}

/** The file's messages by locale, if it is YAML and every root key is a locale. */
export function splitByLocale(path: string, content: GroupType): [locale: string, messages: GroupType][] {
  if (isJsonFile(path)) return [];
  const parts: [string, GroupType][] = [];
  for (const [key, value] of Object.entries(content)) {
    const locale = readLocale(key);
    // A locale that nobody has begun is a root key with nothing under it.
    const messages = value || {};
    if (!locale || !isObject(messages)) return [];
    parts.push([locale, messages]);
  }
  return parts;
}

/** What is under the file's one root key, if that is the language of `locale`: `pt.yml` may begin with `pt-PT:`. */
export function findUnderLocale(path: string, content: GroupType, locale: string): GroupType | undefined {
  const [only, second] = splitByLocale(path, content);
  return only && !second && isSameLanguage(only[0], locale) ? only[1] : undefined;
}

/** Where both have a message, the later one stays, as in Rails. */
export function merge(earlier: GroupType, later: GroupType): GroupType {
  const merged = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later)) {
    const present = merged.get(key);
    if (isObject(present) && isObject(value)) merged.set(key, merge(present, value));
    else if (value || !present) merged.set(key, value);
  }
  return Object.fromEntries(merged);
}
