/*
 * Writes a template out as one text with placeholders.
 *
 * Bun joins a new string for each query, which must then be flattened and hashed to find its statement. But the text
 * depends only on the template's shape: its pieces, those of its fragments, and where the values go. So it is kept
 * by that shape. Nothing that is kept holds a value.
 */
import { isObjectOrList, isSameList } from "@bannock/common/objects";
import type { BunAdapterType } from "./bun-adapter.js";
import { findStatement } from "./lazy-query.js";
import type { Statement, WrittenType } from "./statement.js";

/** A template's pieces, followed by null for each value or by the shape of a fragment. */
type ShapeType = (TemplateStringsArray | null)[];
type KeptType = { shape: ShapeType; text: string };
type KeptByTemplateType = WeakMap<TemplateStringsArray, KeptType[]>;

const MOST_SHAPES = 16;
const LONGEST_KEPT_TEXT = 16_384;

const keptByAdapter = new WeakMap<BunAdapterType, KeptByTemplateType>();

/** False if the text depends on more than the shape, as it does with a helper. Bun's options can replace undefined. */
function flatten({ source, values: given }: Statement, shape: ShapeType, values: unknown[]): boolean {
  if (typeof source === "string" || !Array.isArray(given) || given.length !== source.length - 1) return false;
  shape.push(source);
  for (const value of given) {
    if (isObjectOrList(value) && !(value instanceof Date)) {
      const fragment = findStatement(value);
      if (!fragment || !flatten(fragment, shape, values)) return false;
    } else {
      if (value === undefined) return false;
      shape.push(null);
      values.push(value);
    }
  }
  return true;
}

function keep(adapter: BunAdapterType, source: TemplateStringsArray, kept: KeptType): void {
  // Pieces that a program made itself may be changed later.
  if (kept.text.length > LONGEST_KEPT_TEXT || !kept.shape.every(Object.isFrozen)) return;
  const keptByTemplate: KeptByTemplateType = keptByAdapter.get(adapter) ?? new WeakMap();
  keptByAdapter.set(adapter, keptByTemplate);
  keptByTemplate.set(source, [kept, ...(keptByTemplate.get(source) ?? [])].slice(0, MOST_SHAPES));
}

export function writeOut(statement: Statement, adapter: BunAdapterType): WrittenType | undefined {
  const { source } = statement;
  if (typeof source === "string") return [source, statement.values];
  const shape: ShapeType = [];
  const values: unknown[] = [];
  if (!flatten(statement, shape, values)) return adapter.normalizeQuery?.(source, statement.values);
  for (const kept of keptByAdapter.get(adapter)?.get(source) ?? []) {
    if (isSameList(kept.shape, shape)) return [kept.text, values];
  }
  const written = adapter.normalizeQuery?.(source, statement.values);
  if (written) keep(adapter, source, { shape, text: written[0] });
  return written;
}
