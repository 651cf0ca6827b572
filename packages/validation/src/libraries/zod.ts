import type { StandardSchemaV1 } from "@standard-schema/spec";
import { Invalid } from "../failure.js";
import {
  BIGINT_SCHEMA,
  DATE_SCHEMA,
  FILE_SCHEMA,
  inexpressible,
  type JsonSchemaType,
} from "../json-schema.js";
import { instanceShapeOf } from "../shape.js";
import type { AdapterType } from "./adapter.js";
import { standardJsonSchemaOf } from "./standard.js";
import { NO_MESSAGE, zodFailures } from "./zod-failures.js";
import { mayRunCode, type ZodNodeType, type ZodResultType, zodShapeOf } from "./zod-shape.js";

export function isZod(schema: StandardSchemaV1): schema is StandardSchemaV1 & ZodNodeType {
  return "_zod" in schema;
}

function wireFormOf({ zodSchema: { _zod: node } }: { zodSchema: ZodNodeType }): JsonSchemaType | "any" {
  const kind = node.bag.Class ? instanceShapeOf(node.bag.Class).kind : node.def.type;
  switch (kind) {
    case "date":
      return { ...DATE_SCHEMA };
    case "bigint":
      return { ...BIGINT_SCHEMA };
    case "file":
      return { ...FILE_SCHEMA };
    case "undefined":
    case "void":
      return inexpressible("undefined");
    case "literal":
      return {
        enum: [...(node.values ?? [])].flatMap((value) =>
          value === undefined ? [] : [typeof value === "bigint" ? String(value) : value],
        ),
      };
    case "transform":
      return inexpressible("the result of a transform");
    case "default":
    case "prefault":
    case "catch":
    case "number":
    case "string":
      // Only a detail, such as a default, has no JSON form.
      return "any";
    default:
      return inexpressible(kind === "opaque" ? "an instance of a class" : `z.${kind}()`);
  }
}

/** zod leaves `.optional()` out of a list's items, where JSON has `null` for it. */
function markOptionalItems(written: { zodSchema: ZodNodeType; jsonSchema: JsonSchemaType }): void {
  const { element, items = [], rest } = written.zodSchema._zod.def;
  const { jsonSchema } = written;
  const marked = (item: JsonSchemaType, node?: ZodNodeType | null): JsonSchemaType =>
    node?._zod.def.type === "optional" ? { anyOf: [item, inexpressible("undefined")] } : item;
  if (typeof jsonSchema.items === "object") jsonSchema.items = marked(jsonSchema.items, element ?? rest);
  jsonSchema.prefixItems &&= jsonSchema.prefixItems.map((item, index) => marked(item, items[index]));
}

function outcomeOf({ value, issues }: ZodResultType): unknown {
  return issues.length === 0 ? value : new Invalid(zodFailures(issues));
}

const noMessage = (): string => NO_MESSAGE;

export function adaptZod(schema: StandardSchemaV1 & ZodNodeType): AdapterType {
  const input = zodShapeOf.input(schema);
  let async: boolean | undefined;
  return {
    // Not `~standard.validate`: it runs an asynchronous refinement twice, and leaves the first run's
    // rejection unhandled. An `async` run gives a promise only if it meets one, but is slower.
    check: (value, abortEarly) => {
      async ??= mayRunCode(input);
      const result = schema._zod.run(
        { value, issues: [] },
        { async, abortEarly, error: noMessage, reportInput: true },
      );
      return result instanceof Promise ? result.then(outcomeOf) : outcomeOf(result);
    },
    input,
    output: () => zodShapeOf.output(schema),
    outputNeedsStripping: false,
    jsonSchema: (side) =>
      standardJsonSchemaOf(schema, side, { unrepresentable: wireFormOf, override: markOptionalItems }),
  };
}
