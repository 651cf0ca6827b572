// English nouns by their regular endings, and the exceptions that often name a table. A name that these get wrong is a
// rename in five new files.

const UNCOUNTABLE =
  /(news|series|species|equipment|information|feedback|staff|furniture|software|hardware|data|media)$/;

const IRREGULAR = [
  { one: "person", many: "people" },
  { one: "child", many: "children" },
];

export function toSingular(word: string): string {
  const irregular = IRREGULAR.find(({ many }) => word.endsWith(many));
  if (irregular) return word.slice(0, -irregular.many.length) + irregular.one;
  if (UNCOUNTABLE.test(word) || /(ss|us|is)$/.test(word)) return word;
  if (/(ss|sh|ch|x|zz|status|bus|alias)es$/.test(word)) return word.slice(0, -2);
  if (/[^aeiou]ies$/.test(word) && !/(movie|cookie|\bpie|\btie)s$/.test(word)) return `${word.slice(0, -3)}y`;
  return word.replace(/(?<=\w\w)s$/, "");
}

export function toPlural(word: string): string {
  if (toSingular(word) !== word || UNCOUNTABLE.test(word) || /[^a-z\d]$/.test(word)) return word;
  const irregular = IRREGULAR.find(({ one }) => word.endsWith(one));
  if (irregular) return word.slice(0, -irregular.one.length) + irregular.many;
  if (/(s|sh|ch|x|z)$/.test(word)) return `${word}es`;
  return /[^aeiou]y$/.test(word) ? `${word.slice(0, -1)}ies` : `${word}s`;
}
