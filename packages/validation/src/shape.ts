import { isPlainObject } from "@bannock/common/objects";

/**
 * The outline of a schema, whatever its library: enough to convert and strip a value before the library
 * checks it. Bounds, patterns and predicates stay with the library.
 */
export type ShapeType = {
  /** The library's own verdict on a converted value, which picks a union's branch. */
  accepts?: (value: unknown) => boolean;
  /** The author's code runs here: a morph, a transform or a refinement. */
  runsCode?: boolean;
} & (
  | { kind: "any" | "string" | "bigint" | "date" | "file" }
  /** An object whose insides the schema leaves open, or an instance of a class. */
  | { kind: "opaque" }
  | { kind: "number"; integer: boolean }
  | { kind: "literal"; values: readonly unknown[] }
  | { kind: "array"; prefix: ShapeType[]; rest: ShapeType | undefined; postfix: ShapeType[] }
  | { kind: "object"; fields: FieldType[]; indexes: IndexType[]; rejectsUndeclared: boolean }
  | { kind: "union"; branches: ShapeType[] }
  | { kind: "lazy"; resolve: () => ShapeType }
);

export type ShapeOf<Kind extends ShapeType["kind"]> = ShapeType & { kind: Kind };
export type FieldType = { key: string; shape: ShapeType; optional: boolean; hasDefault?: boolean };
export type IndexType = { matches: (key: string) => boolean; shape: ShapeType };

export const ANY: ShapeType = { kind: "any" };
export const BOOLEAN: ShapeType = { kind: "literal", values: [true, false] };

export function listOf(rest: ShapeType): ShapeType {
  return { kind: "array", prefix: [], rest, postfix: [] };
}

export function everyKey(shape: ShapeType): IndexType {
  return { matches: () => true, shape };
}

export function literalsOf(values: readonly unknown[]): ShapeType {
  const plain = values.filter((value) => typeof value !== "bigint" && !(value instanceof Date));
  const branches: ShapeType[] = [{ kind: "literal", values: plain }];
  if (values.some((value) => typeof value === "bigint")) branches.push({ kind: "bigint" });
  if (values.some((value) => value instanceof Date)) branches.push({ kind: "date" });
  return { kind: "union", branches };
}

export function instanceShapeOf(type: unknown): ShapeType {
  if (type === Date) return { kind: "date" };
  return { kind: type === File || type === Blob ? "file" : "opaque" };
}

/** Reads each node once. A node met again while it is being read is a recursion, and becomes `lazy`. */
export function shapeReader<Node extends object>(read: (node: Node) => ShapeType): (node: Node) => ShapeType {
  const shapes = new WeakMap<Node, ShapeType>();
  return function shapeOf(node: Node): ShapeType {
    const known = shapes.get(node);
    if (known) return known;
    shapes.set(node, { kind: "lazy", resolve: () => shapeOf(node) });
    try {
      const shape = read(node);
      shapes.set(node, shape);
      return shape;
    } catch (error) {
      shapes.delete(node);
      throw error;
    }
  };
}

/** The alternatives that a shape allows: no unions or lazy shapes, and all literals in at most two leaves. */
export function leavesOf(shape: ShapeType): ShapeType[] {
  const leaves: ShapeType[] = [];
  const literals: unknown[] = [];
  const seen = new Set<ShapeType>();
  (function visit(next: ShapeType): void {
    if (seen.has(next)) return;
    seen.add(next);
    if (next.kind === "union") next.branches.forEach(visit);
    else if (next.kind === "lazy") visit(next.resolve());
    else if (next.kind === "literal") literals.push(...next.values);
    else leaves.push(next);
  })(shape);
  const words = literals.filter((value) => typeof value === "string");
  const others = literals.filter((value) => typeof value !== "string");
  if (words.length > 0) leaves.unshift({ kind: "literal", values: words });
  if (others.length > 0) leaves.push({ kind: "literal", values: others });
  return leaves;
}

/** The shapes inside an object or a list, by key; `*` stands for any key or index. */
export function partsOf(shape: ShapeType): (readonly [key: string, part: ShapeType])[] {
  if (shape.kind === "object") {
    const indexes = shape.indexes.map((index) => ["*", index.shape] as const);
    return [...shape.fields.map((field) => [field.key, field.shape] as const), ...indexes];
  }
  if (shape.kind !== "array") return [];
  const unnumbered = shape.rest ? [shape.rest, ...shape.postfix] : [];
  return [...Object.entries(shape.prefix), ...unnumbered.map((item) => ["*", item] as const)];
}

function childrenOf(shape: ShapeType): ShapeType[] {
  if (shape.kind === "union") return shape.branches;
  return shape.kind === "lazy" ? [shape.resolve()] : partsOf(shape).map(([, part]) => part);
}

// A recursive schema that a function builds anew at each level has no end.
const MAX_SEARCHED_SHAPES = 2000;

/** Whether `test` may hold for the shape or one inside it. True when there are too many to tell. */
export function mayContain(shape: ShapeType, test: (shape: ShapeType) => boolean): boolean {
  const found = new Set([shape]);
  for (const next of found) {
    if (test(next) || found.size > MAX_SEARCHED_SHAPES) return true;
    for (const child of childrenOf(next)) found.add(child);
  }
  return false;
}

// These keep their content elsewhere than in keys, so they would pass for an empty object.
const KEYLESS_CLASSES = [Date, Blob, Map, Set, Promise];

export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  if (isPlainObject(value)) return true;
  return !Array.isArray(value) && !KEYLESS_CLASSES.some((type) => value instanceof type);
}

/** Whether a value is of a leaf's type, with no look inside it. */
export function hasKindOf(leaf: ShapeType, value: unknown): boolean {
  switch (leaf.kind) {
    case "any":
      return true;
    case "literal":
      return leaf.values.includes(value);
    case "date":
      return value instanceof Date;
    case "file":
      return value instanceof Blob;
    case "array":
      return Array.isArray(value);
    case "object":
      return isRecord(value);
    case "opaque":
      return typeof value === "object" && value !== null;
    default:
      return typeof value === leaf.kind;
  }
}
