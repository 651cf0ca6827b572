import type { IDialect } from "../dialect.js";
import { improveArray } from "./array.js";
import { testJson } from "./json.js";
import { improveJsonb } from "./jsonb.js";
import { TypedCell } from "./typed-cell.js";
import { UntypedCell } from "./untyped-cell.js";

export const postgres: IDialect = {
  name: "postgres",
  quote: '"',
  cell: (column, storage) => new (storage.kind ? TypedCell : UntypedCell)(column, storage),
  testJson,
  improve(general, column, storage, path) {
    const { kind, isArray, encodedTwice } = storage;
    if (kind === undefined || kind === "json") return general;
    if (kind !== "jsonb") {
      return isArray && path.length === 0 ? improveArray(general, column, storage) : general;
    }
    return isArray || encodedTwice ? general : improveJsonb(general, column, storage, path);
  },
};
