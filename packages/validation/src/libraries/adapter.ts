import type { JsonSchemaType } from "../json-schema.js";
import type { SideType } from "../schema.js";
import type { ShapeType } from "../shape.js";

/** One schema, seen through its library. */
export type AdapterType = {
  /** Runs the library on a value that has been converted and stripped, with a validator's results. */
  check: (value: unknown, stopEarly: boolean) => unknown;
  /** `undefined` when the library does not tell. */
  input: ShapeType | undefined;
  output: () => ShapeType;
  /** Whether `check` can give keys that the output side does not declare, though its input had none. */
  outputNeedsStripping: boolean;
  /** May throw. Marks what it cannot express with `inexpressible`. */
  jsonSchema: (side: SideType) => JsonSchemaType;
};
