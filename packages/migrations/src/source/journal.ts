import { isObject } from "@bannock/common/objects";

/** An entry of Drizzle's meta/_journal.json: a file's name without `.sql`, and when it was generated. */
export type JournalEntryType = { tag: string; when: number };

function isEntry(value: unknown): value is JournalEntryType {
  return isObject(value) && typeof value.tag === "string";
}

/** In the order that Drizzle runs them. */
export function parseJournal(text: string): JournalEntryType[] {
  const entries: unknown = JSON.parse(text)?.entries;
  if (Array.isArray(entries) && entries.every(isEntry)) return entries;
  throw new Error('it is not a journal of Drizzle\'s, which has a list of "entries", each with a "tag"');
}
