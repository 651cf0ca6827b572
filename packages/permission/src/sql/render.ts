/**
 * Turns an expression into the arguments of a template tag.
 *
 * The text depends only on the expression's shape: the list of its pieces, with a mark in place of each value.
 * Users with the same role have the same shape, so its text is written once and kept, and the database's client
 * sees one array of strings again and again. Nothing that is kept holds a value, or can go out of date.
 */
import { isSameList } from "@bannock/common/objects";
import { type ExpressionType, Parameter, Template } from "./expression.js";

type KeptType = { shape: unknown[]; texts: TemplateStringsArray };

const MOST_KEPT = 500;
const LONGEST_KEPT_TEXT = 16_000;

const keptByLength = new Map<number, KeptType[]>();
let keptCount = 0;

function flatten(node: ExpressionType, shape: unknown[], values: unknown[]): void {
  if (typeof node === "string") {
    shape.push(node);
  } else if (node instanceof Parameter) {
    shape.push(null);
    values.push(node.value);
  } else {
    if (node instanceof Template) shape.push(node.texts);
    else shape.push(node.parts.length, node.separator);
    for (const part of node.parts) flatten(part, shape, values);
  }
}

function writeTexts(root: ExpressionType): TemplateStringsArray {
  const texts = [""];
  const write = (node: ExpressionType): void => {
    if (typeof node === "string") {
      texts[texts.length - 1] += node;
    } else if (node instanceof Parameter) {
      texts.push("");
    } else if (node instanceof Template) {
      for (const [at, text] of node.texts.entries()) {
        write(text.replace(/\n\s*/g, " "));
        write(node.parts[at] ?? "");
      }
    } else {
      for (const [at, part] of node.parts.entries()) {
        if (at > 0) write(node.separator);
        write(part);
      }
    }
  };
  write(root);
  Object.defineProperty(texts, "raw", { value: Object.freeze([...texts]) });
  return Object.freeze(texts) as TemplateStringsArray;
}

function findKept(shape: unknown[]): TemplateStringsArray | undefined {
  for (const kept of keptByLength.get(shape.length) ?? []) {
    if (isSameList(kept.shape, shape)) return kept.texts;
  }
  return undefined;
}

function keep(shape: unknown[], texts: TemplateStringsArray): TemplateStringsArray {
  if (texts.join("?").length > LONGEST_KEPT_TEXT) return texts;
  if (keptCount === MOST_KEPT) {
    keptByLength.clear();
    keptCount = 0;
  }
  keptByLength.set(shape.length, [...(keptByLength.get(shape.length) ?? []), { shape, texts }]);
  keptCount++;
  return texts;
}

/** Calls a template tag, such as Bun's, Kysely's or Drizzle's `sql`, with the expression's text and values. */
export function render<Result>(
  tag: (texts: TemplateStringsArray, ...values: unknown[]) => Result,
  root: ExpressionType,
): Result {
  const shape: unknown[] = [];
  const values: unknown[] = [];
  flatten(root, shape, values);
  return tag(findKept(shape) ?? keep(shape, writeTexts(root)), ...values);
}
