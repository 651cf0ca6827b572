import { type FieldType, leavesOf, type ShapeOf, type ShapeType } from "../shape.js";

function intersectObjects(left: ShapeOf<"object">, right: ShapeOf<"object">): ShapeType {
  const fields = new Map<string, FieldType>(left.fields.map((field) => [field.key, field]));
  for (const field of right.fields) {
    const other = fields.get(field.key);
    const both = other && {
      key: field.key,
      shape: intersectionOf(other.shape, field.shape),
      optional: other.optional && field.optional,
    };
    fields.set(field.key, both ?? field);
  }
  return {
    kind: "object",
    fields: [...fields.values()],
    indexes: [...left.indexes, ...right.indexes],
    rejectsUndeclared: left.rejectsUndeclared || right.rejectsUndeclared,
  };
}

function intersectLeaves(left: ShapeType, right: ShapeType): ShapeType {
  if (left.kind === "object" && right.kind === "object") return intersectObjects(left, right);
  if (left.kind === "array" && right.kind === "array" && left.rest && right.rest) {
    return { ...left, rest: intersectionOf(left.rest, right.rest) };
  }
  return left.kind === "any" || left.kind === "opaque" ? right : left;
}

// Without this, two recursive shapes would give a new shape for each path that an input takes through them.
const intersections = new WeakMap<ShapeType, WeakMap<ShapeType, ShapeType>>();

/** A shape that declares what either side declares. Lazy, since a side may still be being read. */
export function intersectionOf(left: ShapeType, right: ShapeType): ShapeType {
  if (left === right) return left;
  let both: ShapeType | undefined;
  const resolve = (): ShapeType => {
    both ??= {
      kind: "union",
      branches: leavesOf(left).flatMap((one) => leavesOf(right).map((other) => intersectLeaves(one, other))),
    };
    return both;
  };
  const withLeft = intersections.get(left) ?? new WeakMap<ShapeType, ShapeType>();
  const shape = withLeft.get(right) ?? { kind: "lazy", resolve };
  intersections.set(left, withLeft.set(right, shape));
  return shape;
}
