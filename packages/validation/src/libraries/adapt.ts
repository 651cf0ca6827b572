import { type SchemaType, standardSchemaOf } from "../schema.js";
import type { AdapterType } from "./adapter.js";
import { adaptArkType, isArkType } from "./arktype.js";
import { adaptStandard } from "./standard.js";
import { adaptZod, isZod } from "./zod.js";

const adapters = new WeakMap<SchemaType, AdapterType>();

export function adapt(schema: SchemaType): AdapterType {
  let adapter = adapters.get(schema);
  if (!adapter) {
    const standard = standardSchemaOf(schema);
    if (isArkType(standard)) adapter = adaptArkType(standard);
    else adapter = isZod(standard) ? adaptZod(standard) : adaptStandard(standard);
    adapters.set(schema, adapter);
  }
  return adapter;
}
