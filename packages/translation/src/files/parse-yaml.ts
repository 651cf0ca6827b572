import { isScalar, parseDocument, type Scalar, visit, type YAMLMap } from "yaml";
import { duplicateKey, FileProblem, type ParsedType } from "./file-problem.js";

const quoteIt = "Put the message in quotes";
const causes: Record<string, string> = {
  MULTIPLE_DOCS: "a second YAML document starts here. Keep one",
  TAB_AS_INDENT: "this line is indented with a tab. YAML needs spaces",
};

function checkGroup(group: YAMLMap, text: string, losses: FileProblem[]): void {
  const seen = new Map<string, number>();
  for (const { key, value } of group.items) {
    // `{name}` and `{{ name }}` are valid YAML, but as groups.
    if (!isScalar(key) || (group.flow && value === null)) {
      throw new FileProblem(`YAML reads a leading { as a group. ${quoteIt}`, text, group.range?.[0]);
    }
    const name = String(key.source);
    const offset = key.range?.[0] ?? 0;
    const first = seen.get(name);
    if (first !== undefined) losses.push(duplicateKey(name, text, first, offset));
    seen.set(name, offset);
  }
}

function checkUnquoted(scalar: Scalar, text: string, losses: FileProblem[]): void {
  const end = scalar.range?.[1] ?? 0;
  if (/^[ \t]*#[^\s#]/.test(text.slice(end, end + 80))) {
    const message = `YAML drops the line from # on. ${quoteIt}, or a space after # for a comment`;
    losses.push(new FileProblem(message, text, end));
  }
  if (/^(~|null)$/.test(String(scalar.value))) scalar.value = null;
}

/** Every value is read as the text that was written: `1.10`, `no` and `007` stay as they are. */
export function parseYaml(text: string): ParsedType {
  const document = parseDocument(text, {
    schema: "failsafe",
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
  });
  const [error] = [...document.errors, ...document.warnings];
  if (error) {
    const cause =
      causes[error.code] ??
      `${error.message}. A message that starts with a symbol, or holds ": ", needs quotes`;
    throw new FileProblem(cause, text, error.pos[0]);
  }
  const losses: FileProblem[] = [];
  visit(document, {
    Map: (_, group) => checkGroup(group, text, losses),
    Scalar(role, scalar) {
      if (role !== "key" && scalar.type === "PLAIN") checkUnquoted(scalar, text, losses);
    },
  });
  return { content: document.toJS({ maxAliasCount: 1000 }), losses };
}
