export type SettingsType = {
  rounds: number;
  /** How long one measurement of one contestant lasts. */
  seconds: number;
};

/** For work that takes seconds a round, and whose figure hardly varies. */
export function limitRounds(rounds: number): number {
  return Math.min(rounds, 3);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((left, right) => left - right);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] as number) + (sorted[Math.ceil(middle)] as number)) / 2;
}

/**
 * Measures the contestants in turn, starting with another in each round, so that a slow minute on the
 * machine hits them all. The warm-up rounds come first, and are dropped.
 */
export async function interleave<Name extends string, Result>(
  names: readonly Name[],
  rounds: number,
  measure: (name: Name) => Result | Promise<Result>,
  warmUps = 1,
): Promise<Record<Name, Result>[]> {
  const results: Record<Name, Result>[] = [];
  for (let round = 0; round < warmUps + rounds; round++) {
    const result = {} as Record<Name, Result>;
    const first = round % names.length;
    for (const name of [...names.slice(first), ...names.slice(0, first)]) result[name] = await measure(name);
    if (round >= warmUps) results.push(result);
  }
  return results;
}
