import type { SideType } from "../schema.js";
import {
  ANY,
  BOOLEAN,
  everyKey,
  instanceShapeOf,
  listOf,
  literalsOf,
  mayContain,
  type ShapeType,
  shapeReader,
} from "../shape.js";
import { intersectionOf } from "./intersection.js";
import type { ZodIssueType } from "./zod-failures.js";

export type ZodResultType = { value: unknown; issues: ZodIssueType[] };
type CheckType = { check?: string; format?: string };

/** The parts of zod 4's core that are read here; the kit does not import zod. Each `type` has only some. */
export type ZodNodeType = {
  _zod: {
    def: CheckType & {
      type: string;
      checks?: { _zod: { def: CheckType } }[];
      shape: Record<string, ZodNodeType>;
      catchall?: ZodNodeType;
      items: ZodNodeType[];
      rest?: ZodNodeType | null;
      options: ZodNodeType[];
    } & Record<"element" | "innerType" | "valueType" | "left" | "right" | "in" | "out", ZodNodeType>;
    values?: Set<unknown>;
    optin?: string;
    bag: { Class?: new () => object };
    innerType: ZodNodeType;
    run(payload: ZodResultType, context: object): ZodResultType | Promise<ZodResultType>;
  };
};

/** `.optional()` around a default, which is what `.partial()` makes, still fills it in. */
function hasDefault({ _zod: { def } }: ZodNodeType): boolean {
  if (["default", "prefault", "catch"].includes(def.type)) return true;
  const inner: ZodNodeType | undefined = def.innerType ?? def.in;
  return inner !== undefined && hasDefault(inner);
}

function readNode({ _zod: node }: ZodNodeType, side: SideType): ShapeType {
  const shapeOf = zodShapeOf[side];
  const { def } = node;
  switch (def.type) {
    case "string":
    case "bigint":
    case "date":
    case "file":
      return { kind: def.type };
    case "template_literal":
      return { kind: "string" };
    case "number": {
      const checks = [def, ...(def.checks ?? []).map((check) => check._zod.def)];
      return { kind: "number", integer: checks.some(({ format }) => format?.includes("int")) };
    }
    case "boolean":
      return BOOLEAN;
    case "enum":
    case "literal":
    case "null":
    case "undefined":
    case "void":
    case "never":
      return literalsOf([...(node.values ?? [])]);
    case "array":
      return listOf(shapeOf(def.element));
    case "tuple":
      return {
        kind: "array",
        prefix: def.items.map(shapeOf),
        rest: def.rest ? shapeOf(def.rest) : undefined,
        postfix: [],
      };
    case "object": {
      const rejectsUndeclared = def.catchall?._zod.def.type === "never";
      return {
        kind: "object",
        fields: Object.entries(def.shape).map(([key, value]) => ({
          key,
          shape: shapeOf(value),
          optional: value._zod.optin !== undefined,
          hasDefault: hasDefault(value),
        })),
        indexes: def.catchall && !rejectsUndeclared ? [everyKey(shapeOf(def.catchall))] : [],
        rejectsUndeclared,
      };
    }
    case "record":
      // A key's schema may be a refinement too, and is not part of the shape.
      return {
        kind: "object",
        fields: [],
        indexes: [everyKey(shapeOf(def.valueType))],
        rejectsUndeclared: false,
        runsCode: true,
      };
    case "union":
      return { kind: "union", branches: def.options.map(shapeOf) };
    case "intersection":
      return { ...intersectionOf(shapeOf(def.left), shapeOf(def.right)), runsCode: true };
    case "nullable":
      return { kind: "union", branches: [shapeOf(def.innerType), literalsOf([null])] };
    case "optional":
    case "nonoptional":
    case "default":
    case "prefault":
    case "catch":
    case "readonly":
      return shapeOf(def.innerType);
    case "lazy":
      return { kind: "lazy", resolve: () => shapeOf(node.innerType) };
    case "pipe":
      return { ...shapeOf(side === "input" ? def.in : def.out), runsCode: true };
    case "any":
    case "unknown":
      return ANY;
    default: {
      const { Class } = node.bag;
      if (!Class) return { ...ANY, runsCode: true };
      return { ...instanceShapeOf(Class), accepts: (value) => value instanceof Class };
    }
  }
}

export function mayRunCode(shape: ShapeType): boolean {
  return mayContain(shape, ({ runsCode }) => runsCode === true);
}

function readerOf(side: SideType): (node: ZodNodeType) => ShapeType {
  return shapeReader((node) => {
    const read = readNode(node, side);
    if (node._zod.def.checks?.some((check) => /^(custom|propert)/.test(check._zod.def.check ?? ""))) {
      return { ...read, runsCode: true };
    }
    if (read.accepts) return read;
    // The author's code may be asynchronous or have effects, so it is never run just to pick a branch.
    let runsCode: boolean | undefined;
    const accepts = (value: unknown): boolean => {
      runsCode ??= mayRunCode(read);
      return (
        runsCode ||
        (node._zod.run({ value, issues: [] }, { async: false }) as ZodResultType).issues.length === 0
      );
    };
    return { ...read, accepts };
  });
}

export const zodShapeOf: Record<SideType, (node: ZodNodeType) => ShapeType> = {
  input: readerOf("input"),
  output: readerOf("output"),
};
