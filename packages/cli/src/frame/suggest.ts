/** Edits from one word to the other, where swapping two neighbours is one edit. */
function distance(from: string, to: string): number {
  const table: number[][] = [];
  const at = (i: number, j: number): number => (i === 0 || j === 0 ? i + j : (table[i]?.[j] ?? 0));
  for (let i = 1; i <= from.length; i++) {
    const row: number[] = [];
    table[i] = row;
    for (let j = 1; j <= to.length; j++) {
      const replace = at(i - 1, j - 1) + (from[i - 1] === to[j - 1] ? 0 : 1);
      const swapped = i > 1 && j > 1 && from[i - 1] === to[j - 2] && from[i - 2] === to[j - 1];
      row[j] = Math.min(
        replace,
        at(i - 1, j) + 1,
        at(i, j - 1) + 1,
        swapped ? at(i - 2, j - 2) + 1 : replace,
      );
    }
  }
  return at(from.length, to.length);
}

/** A sentence that offers the nearest choice, or all of them when none is near. */
export function suggest(typed: string, choices: string[]): string {
  const bare = (word: string): string => word.replace(/^-+/, "").toLowerCase();
  const word = bare(typed);
  const score = (choice: string): number => {
    const name = bare(choice);
    const overlaps =
      Math.min(word.length, name.length) > 2 && (name.startsWith(word) || word.startsWith(name));
    return Math.min(distance(word, name), overlaps ? 1 : Number.POSITIVE_INFINITY);
  };
  const [nearest] = choices.toSorted((a, b) => score(a) - score(b));
  const isNear = nearest !== undefined && score(nearest) <= Math.max(1, Math.floor(word.length / 3));
  return isNear ? `Did you mean ${nearest}?` : `Choose from: ${choices.join(", ")}.`;
}
