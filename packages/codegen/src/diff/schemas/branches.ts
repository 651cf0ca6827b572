// Undoes a schema's unions and intersections. What is left is a list of branches, each of one JSON type.
import {
  isAnnotation,
  type KeywordsType,
  type KindType,
  keywordsByKind,
  type LinkedSchemaType,
} from "./keywords.js";
import { isSame } from "./same.js";

export type BranchType = {
  kind: KindType;
  keywords: KeywordsType;
  /** Every value that it may be, if they are listed. */
  values?: unknown[];
  /** What kept it from being read in full. Nothing is concluded from such a branch. */
  obstacle?: string;
};

const MOST_BRANCHES = 2000;
/** How far below a union's own keys its tag is looked for. */
const TAG_DEPTH = 3;
const KINDS = Object.keys(keywordsByKind) as KindType[];
const FEW_VALUES: Partial<Record<KindType, unknown[]>> = { null: [null], boolean: [true, false] };

const cache = new WeakMap<KeywordsType, BranchType[]>();
/** An enum may have thousands of values, and each is looked up in another. */
const valueSets = new WeakMap<unknown[], Set<unknown>>();

export function includesValue(values: unknown[], value: unknown): boolean {
  if (typeof value === "object" && value !== null) {
    return values.some((other) => Bun.deepEquals(other, value));
  }
  const set = valueSets.get(values) ?? new Set(values);
  valueSets.set(values, set);
  return set.has(value);
}

/** A key's schema, if it is declared. `constructor` is a key like any other. */
export function findProperty({ properties }: KeywordsType, key: string): LinkedSchemaType | undefined {
  return properties && Object.hasOwn(properties, key) ? properties[key] : undefined;
}

function readKind(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "array" : typeof value;
}

function splitByKind(own: KeywordsType): BranchType[] {
  const types = [own.type ?? KINDS].flat();
  const listed = "const" in own ? [own.const] : own.enum;
  const branches: BranchType[] = [];
  for (const kind of KINDS) {
    const isInteger = kind === "number" && !types.includes("number") && types.includes("integer");
    if (!isInteger && !types.includes(kind)) continue;
    const values = listed?.filter(
      (value) => readKind(value) === kind && includesValue(own.enum ?? listed, value),
    );
    if (values?.length === 0) continue;
    const { type: _type, enum: _enum, const: _const, ...keywords } = own;
    if (isInteger) keywords.type = "integer";
    branches.push({ kind, keywords, values: values ?? FEW_VALUES[kind] });
  }
  return branches;
}

function limitsOtherKeys({ additionalProperties, patternProperties }: KeywordsType): boolean {
  return additionalProperties !== undefined || patternProperties !== undefined;
}

/** Gives undefined where the two cannot be written as one. */
function mergeKeyword(keyword: string, first: KeywordsType, second: KeywordsType): unknown {
  const [left, right] = [first[keyword], second[keyword]];
  if (keyword === "required") return [...new Set([left, right].flat())];
  if (/^(min|exclusiveMin)/.test(keyword)) return Math.max(Number(left), Number(right));
  if (/^(max|exclusiveMax)/.test(keyword)) return Math.min(Number(left), Number(right));
  if (keyword === "items") return { allOf: [left, right] };
  if (keyword !== "properties") return isSame(left, right, isAnnotation) ? left : undefined;
  const entries = Object.entries({ ...first.properties, ...second.properties });
  return Object.fromEntries(
    entries.map(([key, schema]) => {
      const other = findProperty(first, key) ?? schema;
      return [key, other === schema ? schema : { allOf: [other, schema] }];
    }),
  );
}

/** `additionalProperties` and `items` speak of what their own schema leaves out, so they change in a merge. */
function changesInMerge(one: KeywordsType, other: KeywordsType): boolean {
  if (limitsOtherKeys(one) && (other.properties || limitsOtherKeys(other))) return true;
  return one.items !== undefined && other.prefixItems !== undefined;
}

function intersect(first: BranchType, second: BranchType): BranchType[] {
  if (first.kind !== second.kind) return [];
  const values = (first.values ?? second.values)?.filter(
    (value) => !second.values || includesValue(second.values, value),
  );
  if (values?.length === 0) return [];
  let obstacle = first.obstacle ?? second.obstacle;
  if (changesInMerge(first.keywords, second.keywords) || changesInMerge(second.keywords, first.keywords)) {
    obstacle ??= "an intersection";
  }
  const keywords = { ...first.keywords, ...second.keywords };
  for (const keyword of Object.keys(first.keywords)) {
    if (!(keyword in second.keywords) || isAnnotation(keyword)) continue;
    const merged = mergeKeyword(keyword, first.keywords, second.keywords);
    if (merged === undefined) obstacle ??= `more than one ${keyword}`;
    else keywords[keyword] = merged;
  }
  return [{ kind: first.kind, keywords, values, obstacle }];
}

/** Whether it is certain that no value is in both. Objects are told apart by a key that one of them requires. */
export function areDisjoint(first: BranchType, second: BranchType, depth = TAG_DEPTH): boolean {
  if (first.kind !== second.kind) return true;
  const { values } = second;
  if (first.values && values) return !first.values.some((value) => includesValue(values, value));
  if (first.kind !== "object" || depth === 0) return false;
  return [...(first.keywords.required ?? []), ...(second.keywords.required ?? [])].some((key) => {
    const left = listBranches(findProperty(first.keywords, key) ?? true);
    const right = listBranches(findProperty(second.keywords, key) ?? true);
    return left.every((one) => right.every((other) => areDisjoint(one, other, depth - 1)));
  });
}

function obstruct(branches: BranchType[], obstacle: string): BranchType[] {
  return branches.map((branch) => ({ ...branch, obstacle }));
}

function expand({ anyOf, oneOf, allOf = [], ...own }: KeywordsType): BranchType[] {
  if (own.not === true || Bun.deepEquals(own.not, {})) return [];
  const factors = allOf.map(listBranches);
  for (const union of [anyOf, oneOf]) {
    if (union) factors.push(union.flatMap(listBranches));
  }
  let branches = splitByKind(own);
  for (const factor of factors) {
    branches = branches.flatMap((branch) => factor.flatMap((other) => intersect(branch, other)));
    if (branches.length > MOST_BRANCHES) return obstruct(listBranches(true), "too many alternatives");
  }
  return branches;
}

/** `oneOf` refuses a value that is in two of its members, so it is a plain union only if no value can be. */
function overlaps(members: LinkedSchemaType[]): boolean {
  const lists = members.map(listBranches);
  return lists.some((list, index) => {
    const later = lists.slice(index + 1).flat();
    return list.some((one) => later.some((other) => !areDisjoint(one, other)));
  });
}

const ANYTHING = splitByKind({});

export function listBranches(schema: LinkedSchemaType): BranchType[] {
  if (typeof schema === "boolean") return schema ? ANYTHING : [];
  const known = cache.get(schema);
  if (known) return known;
  cache.set(schema, obstruct(ANYTHING, "a union that is its own member"));
  const branches = expand(schema);
  // Kept first, since the search for overlaps may come back here through a key.
  cache.set(schema, branches);
  if (schema.oneOf && overlaps(schema.oneOf)) {
    for (const branch of branches) branch.obstacle = "a oneOf whose members may overlap";
  }
  return branches;
}
