import { getNodeValue, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { duplicateKey, FileProblem, type ParsedType } from "./file-problem.js";

const causes: Record<string, string> = {
  CommaExpected: "a comma is missing before this",
  ColonExpected: "a colon is missing after the key",
  ValueExpected: "a value is missing",
  PropertyNameExpected: "a key in double quotes is missing",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "there is more after the last closing }",
  UnexpectedEndOfString: "this text has no closing quote. Write a line break as \\n",
  UnexpectedEndOfComment: "this comment is not closed",
  InvalidEscapeCharacter: "this text has a backslash that escapes nothing. Write it as \\\\",
  InvalidUnicode: "this text has a \\u without four hexadecimal digits",
  InvalidCharacter: "this text has a tab or another control character. Write a tab as \\t",
};
const otherCause = 'this is not JSON. Keys and messages need straight double quotes, and \\" for one inside';

function findDuplicates(node: Node, text: string, losses: FileProblem[]): void {
  const seen = new Map<string, number>();
  for (const child of node.children ?? []) {
    if (child.type === "property") {
      const key: string = child.children?.[0]?.value;
      const first = seen.get(key);
      if (first !== undefined) losses.push(duplicateKey(key, text, first, child.offset));
      seen.set(key, child.offset);
    }
    findDuplicates(child, text, losses);
  }
}

/** Comments and trailing commas are let through, as their meaning is plain. */
export function parseJson(text: string): ParsedType {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    throw new FileProblem(causes[printParseErrorCode(first.error)] ?? otherCause, text, first.offset);
  }
  const losses: FileProblem[] = [];
  if (tree) findDuplicates(tree, text, losses);
  return { content: tree && getNodeValue(tree), losses };
}
