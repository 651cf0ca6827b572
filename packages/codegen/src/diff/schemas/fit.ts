// Decides whether every value that one schema sends is taken by another. It may find fault with a pair that would
// in fact fit, but never passes one that would not. A sender is taken to send only the keys that it declares.
import { areDisjoint, type BranchType, findProperty, includesValue, listBranches } from "./branches.js";
import { isAnnotation, isForeign, type KeywordsType, type LinkedSchemaType } from "./keywords.js";
import { describeBranches, type MisfitType } from "./misfit.js";
import { isSame } from "./same.js";
import { fitNumber, fitString, takesValue } from "./scalars.js";
import { findSentValue, fitList, fitObject, type ReaderType } from "./structures.js";

const MOST_STEPS = 200_000;
const MOST_DEPTH = 200;
export const MOST_MISFITS = 200;

function giveUp(obstacle: string): MisfitType[] {
  return [{ path: [], sent: "", taken: "", obstacle }];
}

/** A keyword that the comparison does not know is harmless only if the sender obeys the very same one. */
function findObstacle(sent: BranchType, taken: BranchType): string | undefined {
  const foreign = Object.keys(taken.keywords).find(
    (keyword) => isForeign(keyword) && !obeysAlone(keyword, sent.keywords, taken.keywords),
  );
  return sent.obstacle ?? taken.obstacle ?? (foreign && `the keyword ${foreign}`);
}

function obeysAlone(keyword: string, sent: KeywordsType, taken: KeywordsType): boolean {
  // These mean different things beside different keywords.
  if (/^(unevaluated|\$|if$|then$|else$|m..Contains$|contains$)/.test(keyword)) return false;
  return isSame(sent[keyword], taken[keyword], isAnnotation);
}

/** Splits an object by a key that tells the candidates apart: `{ kind: "a" | "b" }` may fit two members of a union. */
function splitByTag(sent: BranchType, candidates: BranchType[]): BranchType[] | undefined {
  for (const key of sent.keywords.required ?? []) {
    const tags = listBranches(findProperty(sent.keywords, key) ?? true);
    if (!tags.every((tag) => tag.values && !tag.obstacle)) continue;
    const variants = tags
      .flatMap(({ values = [] }) => values)
      .map((value): BranchType => {
        const properties = { ...sent.keywords.properties, [key]: { const: value } };
        return { ...sent, keywords: { ...sent.keywords, properties } };
      });
    if (variants.some((variant) => candidates.some((other) => areDisjoint(variant, other)))) return variants;
  }
  return undefined;
}

function lacksRequiredKey(sent: BranchType, taken: BranchType): boolean {
  return (taken.keywords.required ?? []).some((key) => findSentValue(sent.keywords, key) === undefined);
}

class Comparison {
  readonly #reader: ReaderType;
  readonly #results = new Map<LinkedSchemaType, Map<LinkedSchemaType, MisfitType[]>>();
  /** The pairs found to fit, in order. Each may rest on a pair that was still being compared. */
  readonly #fitting: [LinkedSchemaType, LinkedSchemaType][] = [];
  #steps = 0;
  #depth = 0;

  constructor(reader: ReaderType) {
    this.#reader = reader;
  }

  readonly fit = (sent: LinkedSchemaType, taken: LinkedSchemaType): MisfitType[] => {
    const results = this.#results.get(sent) ?? new Map<LinkedSchemaType, MisfitType[]>();
    this.#results.set(sent, results);
    const known = results.get(taken);
    if (known) return known;
    if (taken === true || isSame(sent, taken, isAnnotation)) return [];
    if (this.#depth >= MOST_DEPTH) return giveUp("schemas this deep");

    // A pair that is met again inside itself is assumed to fit. If it does not, what rested on that is forgotten.
    results.set(taken, []);
    const settled = this.#fitting.length;
    this.#depth++;
    const misfits = this.#fitUnions(listBranches(sent), listBranches(taken)).slice(0, MOST_MISFITS);
    this.#depth--;
    if (misfits.length === 0) this.#fitting.push([sent, taken]);
    else {
      for (const [one, other] of this.#fitting.splice(settled)) this.#results.get(one)?.delete(other);
    }
    results.set(taken, misfits);
    return misfits;
  };

  #fitUnions(sent: BranchType[], taken: BranchType[]): MisfitType[] {
    // Where each side has one object, a changed tag is told at its key.
    const hasOneObject = [sent, taken].every(
      (side) => side.filter(({ kind }) => kind === "object").length === 1,
    );
    const outcomes = sent.map((branch) => this.#fitAny(branch, taken, hasOneObject));
    const misfits = outcomes.flatMap((outcome) => outcome ?? []);
    if (!outcomes.includes(undefined)) return misfits;
    return [
      { path: [], sent: describeBranches(sent, taken), taken: describeBranches(taken, sent) },
      ...misfits,
    ];
  }

  /** Gives undefined if the branch has no counterpart at all. */
  #fitAny(sent: BranchType, taken: BranchType[], hasOneObject: boolean): MisfitType[] | undefined {
    if (++this.#steps > MOST_STEPS) return giveUp("schemas this large");
    const sameKind = taken.filter(({ kind }) => kind === sent.kind);
    if (sent.values) return fitValues(sent, sameKind);
    const candidates = sameKind.filter(
      (branch) => !branch.values && (hasOneObject || !areDisjoint(sent, branch)),
    );

    const attempts: MisfitType[][] = [];
    for (const candidate of candidates) {
      const misfits = this.#fitBranch(sent, candidate);
      if (misfits.length === 0) return [];
      attempts.push(misfits);
    }
    if (attempts.length <= 1) return attempts[0];

    const outcomes = splitByTag(sent, candidates)?.map((variant) => this.#fitAny(variant, candidates, false));
    if (outcomes?.every((outcome) => outcome?.length === 0)) return [];

    // It does not fit. The rest only chooses what to report.
    const likely = attempts.filter((_, index) => !lacksRequiredKey(sent, candidates[index] as BranchType));
    if (likely.length === 1) return likely[0];
    if (likely.length === 0 || outcomes?.includes(undefined)) return undefined;
    if (outcomes) return outcomes.flatMap((outcome) => outcome ?? []);
    // No single member takes it all, but together they might.
    const [closest = []] = likely.toSorted((one, other) => one.length - other.length);
    return closest.map((misfit) => ({ obstacle: "a union whose members overlap", ...misfit }));
  }

  #fitBranch(sent: BranchType, taken: BranchType): MisfitType[] {
    const obstacle = findObstacle(sent, taken);
    if (obstacle) return giveUp(obstacle);
    if (sent.kind === "number") return fitNumber(sent.keywords, taken.keywords);
    if (sent.kind === "string") return fitString(sent.keywords, taken.keywords);
    if (sent.kind === "array") return fitList(sent.keywords, taken.keywords, this.fit);
    return fitObject(sent.keywords, taken.keywords, this.fit, this.#reader);
  }
}

/** Tries each listed value on its own. Gives undefined if one of them is refused. */
function fitValues(sent: BranchType, taken: BranchType[]): MisfitType[] | undefined {
  let obstacle: string | undefined;
  for (const value of sent.values ?? []) {
    if (takesValue(value, sent) === false) continue;
    const candidates = taken.filter(
      (branch) =>
        (!branch.values || includesValue(branch.values, value)) && takesValue(value, branch) !== false,
    );
    if (candidates.length === 0) return undefined;
    const obstacles = candidates.map((branch) => {
      const isUnsure = takesValue(value, branch) === undefined;
      return (
        findObstacle(sent, branch) ??
        (isUnsure ? `whether ${JSON.stringify(value)} is still taken` : undefined)
      );
    });
    if (!obstacles.includes(undefined)) obstacle ??= obstacles[0];
  }
  return obstacle ? giveUp(obstacle) : [];
}

/** The places where `sent` allows a value that `taken` does not. With none, every value fits. */
export function findMisfits(
  sent: LinkedSchemaType,
  taken: LinkedSchemaType,
  reader: ReaderType,
): MisfitType[] {
  return new Comparison(reader).fit(sent, taken);
}
