import { type BranchType, findProperty, listBranches } from "./branches.js";
import type { LinkedSchemaType } from "./keywords.js";

/** A place where one schema may send a value that another does not take, with a phrase for each of the two. */
export type MisfitType = {
  path: string[];
  sent: string;
  taken: string;
  /** Set where the comparison could not tell: what stood in its way. */
  obstacle?: string;
};

/** Compares two schemas that lie below the ones at hand. */
export type FitType = (sent: LinkedSchemaType, taken: LinkedSchemaType) => MisfitType[];

const MOST_PHRASES = 8;
const NOUNS = { null: "null", boolean: "a boolean", number: "a number", string: "a string", array: "a list" };

export function placeUnder(key: string, misfits: MisfitType[]): MisfitType[] {
  return misfits.map((misfit) => ({ ...misfit, path: [key, ...misfit.path] }));
}

function describeObject({ keywords }: BranchType): string {
  const { required = [] } = keywords;
  for (const key of required) {
    const tags = listBranches(findProperty(keywords, key) ?? true);
    if (tags.length === 1 && tags[0]?.kind === "string" && tags[0].values) {
      return `{ ${key}: ${tags[0].values.map((tag) => JSON.stringify(tag)).join(" | ")} }`;
    }
  }
  return required.length > 0 ? `{ ${required.slice(0, MOST_PHRASES).join(", ")} }` : "an object";
}

function listPhrases(branch: BranchType): string[] {
  const { kind, values, keywords } = branch;
  if (kind === "boolean" && values?.length === 2) return [NOUNS.boolean];
  if (values) return values.map((value) => JSON.stringify(value));
  if (kind === "object") return [describeObject(branch)];
  return [keywords.type === "integer" ? "an integer" : NOUNS[kind]];
}

/** `a string or null`. Of a long list, it names only what `others` lacks. */
export function describeBranches(branches: BranchType[], others: BranchType[]): string {
  const phrases = [...new Set(branches.flatMap(listPhrases))];
  if (phrases.length === 0) return "nothing";
  if ([...Object.values(NOUNS), "an object"].every((noun) => phrases.includes(noun))) return "anything";
  if (phrases.length <= MOST_PHRASES) return phrases.join(" or ");
  const shared = new Set(others.flatMap(listPhrases));
  const own = phrases.filter((phrase) => !shared.has(phrase)).slice(0, MOST_PHRASES);
  return `one of ${phrases.length} alternatives${own.length > 0 ? `, with ${own.join(" and ")}` : ""}`;
}
