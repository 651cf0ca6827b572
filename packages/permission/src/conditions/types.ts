import type { ScalarType } from "./values.js";

/** A record whose keys the types do not know. */
export type AnyRecordType = Record<string, unknown>;

type ItemType<Value> = Value extends readonly (infer Item)[] ? Item : Value;
type BranchType<Value> = Exclude<Extract<ItemType<Value>, object>, Date>;
type KeyType<Shape> = Extract<keyof Shape, string>;

/** The keys of a record and its dotted paths, four levels deep. */
export type PathType<Shape, Depth extends unknown[] = []> = string extends keyof Shape
  ? string
  : Depth["length"] extends 4
    ? never
    : {
        [Key in KeyType<Shape>]:
          | Key
          | ([BranchType<Shape[Key]>] extends [never]
              ? never
              : `${Key}.${PathType<BranchType<Shape[Key]>, [...Depth, Key]>}`);
      }[KeyType<Shape>];

type ValueAtType<Shape, Path> = Path extends keyof Shape
  ? Shape[Path]
  : Path extends `${infer Key extends KeyType<Shape>}.${infer Rest}`
    ? ValueAtType<BranchType<Shape[Key]>, Rest>
    : unknown;

/** Rows hold booleans as 1 and 0 and dates as text, so those compare too. */
type OperandType<Value> =
  | null
  | (unknown extends Value
      ? ScalarType
      :
          | Extract<Value, ScalarType>
          | (Value extends Date
              ? string
              : Value extends string
                ? Date
                : Value extends number
                  ? boolean
                  : never));

type OperatorsType<Value, Operand = OperandType<ItemType<Value>>> = {
  $eq?: Operand | readonly Operand[];
  $ne?: Operand | readonly Operand[];
  $lt?: Operand;
  $lte?: Operand;
  $gt?: Operand;
  $gte?: Operand;
  $in?: readonly Operand[];
  $nin?: readonly Operand[];
  $all?: readonly Operand[];
  $size?: number;
  $regex?: string | RegExp;
  $options?: string;
  $exists?: boolean;
  $elemMatch?: FieldConditionType<ItemType<Value>> | PredicateType<ItemType<Value>>;
  $not?: FieldConditionType<Value>;
};

type FieldConditionType<Value> = unknown extends Value
  ? unknown
  :
      | OperandType<ItemType<Value>>
      | readonly OperandType<ItemType<Value>>[]
      | RegExp
      | OperatorsType<Value>
      | ([BranchType<Value>] extends [never] ? never : ObjectConditionType<BranchType<Value>>);

type PredicateType<Shape> = (record: string extends keyof Shape ? UntypedType : Shape) => unknown;

/** A record whose type nobody gave, so that `(row) => row.pages > 100` compiles: as unchecked as parsed JSON. */
export type UntypedType = ReturnType<typeof JSON.parse>;

type ObjectConditionType<Shape> = string extends keyof Shape
  ? AnyRecordType
  : { [Path in PathType<Shape>]?: FieldConditionType<ValueAtType<Shape, Path>> } & {
      $and?: readonly ConditionType<Shape>[];
      $or?: readonly ConditionType<Shape>[];
      $nor?: readonly ConditionType<Shape>[];
      $not?: ConditionType<Shape>;
    };

/** A Mongo-style object, or a function of the record. */
export type ConditionType<Shape = AnyRecordType> = ObjectConditionType<Shape> | PredicateType<Shape>;
