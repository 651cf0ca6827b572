// English nouns by their regular endings. A name that these get wrong is a rename in five new files.

export function toSingular(word: string): string {
  if (/(ss|us|is|news|series)$/.test(word)) return word;
  if (/(ss|sh|ch|x|zz|status|bus|alias)es$/.test(word)) return word.slice(0, -2);
  if (/[^aeiou]ies$/.test(word) && !/(movie|cookie|\bpie|\btie)s$/.test(word)) return `${word.slice(0, -3)}y`;
  return word.replace(/(?<=\w\w)s$/, "");
}

export function toPlural(word: string): string {
  if (toSingular(word) !== word || /(news|series|[^a-z\d])$/.test(word)) return word;
  if (/(s|sh|ch|x|z)$/.test(word)) return `${word}es`;
  return /[^aeiou]y$/.test(word) ? `${word.slice(0, -1)}ies` : `${word}s`;
}
