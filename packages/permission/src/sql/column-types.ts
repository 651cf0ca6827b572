/** A column whose type is known. `columnsOf` gives these, and `{ column?, type }` is enough by hand. */
export type TypedColumnType = {
  column?: string;
  /** The database's name for it, such as `"uuid"`, `"varchar(40)"` or `"text[]"`; or `"enum"`. */
  type: string;
  /** False for a `not null` column. */
  nullable?: boolean;
  /** The labels of an enum. */
  values?: readonly string[];
  /** True when the column's collation finds no two different texts equal. */
  exact?: boolean;
  /** MySQL's character set. */
  charset?: string;
};

const namesByKind = {
  smallint: ["int2", "smallserial", "tinyint"],
  integer: ["int", "int4", "serial", "mediumint"],
  bigint: ["int8", "bigserial"],
  numeric: ["decimal"],
  real: ["float4"],
  double: ["double precision", "float8", "float"],
  boolean: ["bool"],
  text: ["varchar", "character varying", "tinytext", "mediumtext", "longtext"],
  char: ["character", "bpchar"],
  citext: [],
  uuid: [],
  enum: [],
  date: [],
  timestamp: ["timestamp without time zone", "datetime"],
  timestamptz: ["timestamp with time zone"],
  epoch_seconds: [],
  epoch_milliseconds: [],
  json: [],
  jsonb: [],
} as const;

/** A type, under one name for all its spellings. */
type ColumnKindType = keyof typeof namesByKind;

/** What is known about a column's values. With no `kind`, the filter finds the type out from each row. */
export type StorageType = {
  kind: ColumnKindType | undefined;
  /** A PostgreSQL array, of whose items the rest speaks. */
  isArray: boolean;
  nullable: boolean;
  labels?: readonly string[];
  exact?: boolean;
  charset?: string;
  /** True when a row's JSON may be stored inside a JSON string, as Drizzle 0.45 writes it. */
  encodedTwice?: boolean;
};

export const unknownStorage: StorageType = { kind: undefined, isArray: false, nullable: true };

const kindsByName = new Map(
  Object.entries(namesByKind).flatMap(([kind, names]) =>
    [kind, ...names].map((name) => [name, kind as ColumnKindType]),
  ),
);

function findKind(type: string): ColumnKindType | undefined {
  return (
    kindsByName.get(type) ??
    kindsByName.get(
      type
        .toLowerCase()
        .replace(/ ?\(.*\)| unsigned|(\[\d*\])+$/g, "")
        .trim(),
    )
  );
}

export function readStorage(entry: TypedColumnType & Pick<StorageType, "encodedTwice">): StorageType {
  return {
    kind: entry.values ? "enum" : findKind(entry.type),
    isArray: entry.type.endsWith("]"),
    nullable: entry.nullable !== false,
    labels: entry.values,
    exact: entry.exact,
    charset: entry.charset,
    encodedTwice: entry.encodedTwice,
  };
}

function isAmong(...kinds: ColumnKindType[]): (kind: ColumnKindType | undefined) => boolean {
  return (kind) => kinds.includes(kind as ColumnKindType);
}

type KindTestType = ReturnType<typeof isAmong>;

export const isNumberKind: KindTestType = isAmong(
  "integer",
  "bigint",
  "smallint",
  "numeric",
  "real",
  "double",
);
export const isDateKind: KindTestType = isAmong("timestamptz", "timestamp", "date");
export const isJsonKind: KindTestType = isAmong("jsonb", "json");
