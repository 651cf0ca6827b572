import type { SideType } from "../schema.js";
import {
  ANY,
  type FieldType,
  instanceShapeOf,
  listOf,
  literalsOf,
  type ShapeType,
  shapeReader,
} from "../shape.js";

type PropertyType = { key: string | symbol; value: ArkNodeType; default?: unknown };

type SequenceType = {
  prefix?: ArkNodeType[];
  defaultables?: [ArkNodeType, unknown][];
  optionals?: ArkNodeType[];
  variadic?: ArkNodeType;
  postfix?: ArkNodeType[];
};

type StructureType = {
  required?: PropertyType[];
  optional?: PropertyType[];
  index?: { signature: ArkNodeType; value: ArkNodeType }[];
  sequence?: { inner: SequenceType };
  undeclared?: string;
  order?: (string | symbol)[];
};

/** The parts of ArkType's type nodes that are read here. */
export type ArkNodeType = {
  expression: string;
  allows(value: unknown): boolean;
  out: ArkNodeType;
} & (
  | { kind: "alias"; resolution: ArkNodeType }
  | { kind: "union"; branches: ArkNodeType[] }
  | { kind: "unit"; inner: { unit: unknown } }
  | { kind: "domain"; inner: { domain: string } }
  | { kind: "proto"; inner: { proto: unknown } }
  | { kind: "morph"; in: ArkNodeType }
  | {
      kind: "intersection";
      inner: {
        domain?: ArkNodeType;
        proto?: ArkNodeType;
        divisor?: { rule: number };
        structure?: { inner: StructureType };
      };
    }
);

/** `object.json`, which is written as a record though it takes lists too. */
function isAnyJson({ required, optional, index }: StructureType): boolean {
  return !required && !optional && index?.[0]?.value.expression === "$jsonData";
}

function readStructure(structure: StructureType, shapeOf: (node: ArkNodeType) => ShapeType): ShapeType {
  if (structure.sequence) {
    const {
      prefix = [],
      defaultables = [],
      optionals = [],
      variadic,
      postfix = [],
    } = structure.sequence.inner;
    return {
      kind: "array",
      prefix: [...prefix, ...defaultables.map(([node]) => node), ...optionals].map(shapeOf),
      rest: variadic && shapeOf(variadic),
      postfix: postfix.map(shapeOf),
    };
  }
  const fieldsOf = (properties: PropertyType[] | undefined, optional: boolean): FieldType[] =>
    (properties ?? []).flatMap((property) => {
      const { key, value } = property;
      return typeof key === "string"
        ? [{ key, shape: shapeOf(value), optional, hasDefault: "default" in property }]
        : [];
    });
  const order = structure.order ?? [];
  return {
    kind: "object",
    // ArkType sorts keys; a response should list them as its author did.
    fields: [...fieldsOf(structure.required, false), ...fieldsOf(structure.optional, true)].sort(
      (one, other) => order.indexOf(one.key) - order.indexOf(other.key),
    ),
    indexes: (structure.index ?? []).map(({ signature, value }) => ({
      matches: (key) => signature.allows(key),
      shape: shapeOf(value),
    })),
    rejectsUndeclared: structure.undeclared === "reject",
  };
}

function readNode(node: ArkNodeType, side: SideType): ShapeType {
  const shapeOf = arkShapeOf[side];
  switch (node.kind) {
    case "alias":
      return shapeOf(node.resolution);
    case "union":
      return { kind: "union", branches: node.branches.map(shapeOf) };
    case "unit":
      return literalsOf([node.inner.unit]);
    case "domain": {
      const { domain } = node.inner;
      if (domain === "number") return { kind: domain, integer: false };
      if (domain === "string" || domain === "bigint") return { kind: domain };
      return { kind: "opaque" };
    }
    case "proto":
      return node.inner.proto === Array ? listOf(ANY) : instanceShapeOf(node.inner.proto);
    case "morph":
      return { ...shapeOf(side === "input" ? node.in : node.out), runsCode: true };
    case "intersection": {
      const { domain, proto, divisor, structure } = node.inner;
      if (divisor) return { kind: "number", integer: Number.isInteger(divisor.rule) };
      const basis = domain ?? proto;
      const base = basis ? shapeOf(basis) : ANY;
      if (!structure || isAnyJson(structure.inner)) return base;
      if (!proto || structure.inner.sequence) return readStructure(structure.inner, shapeOf);
      // A copy would not be an instance of the class, so an instance is stripped after its check.
      if (side === "input" || base.kind !== "opaque") return base;
      return { ...readStructure(structure.inner, shapeOf), runsCode: true };
    }
  }
}

function readerOf(side: SideType): (node: ArkNodeType) => ShapeType {
  return shapeReader((node) => ({
    ...readNode(node, side),
    accepts: (value) => (side === "input" ? node : node.out).allows(value),
  }));
}

export const arkShapeOf: Record<SideType, (node: ArkNodeType) => ShapeType> = {
  input: readerOf("input"),
  output: readerOf("output"),
};
