import { takesNull } from "./comparison.js";
import type { IStoredValue } from "./dialects/dialect.js";
import {
  allOf,
  anyOf,
  bind,
  type ExpressionType,
  expression,
  join,
  negate,
  type TestType,
  written,
} from "./expression.js";
import {
  type ColumnsType,
  findColumn,
  type LayoutType,
  namer,
  quoteName,
  type RelationType,
  readOwn,
} from "./layout.js";
import { Refusal } from "./refusal.js";

/** A stored value, which may be a list of related rows. */
export interface IRelatedValue extends IStoredValue {
  /** For `$elemMatch`. `write` gives the test that a row of that layout gives `expected`. */
  hasRow?(write: (layout: LayoutType) => TestType, expected: boolean): TestType;
}

/** The rows that a relation gives for the row of `outer`. */
export class RelatedRows {
  readonly layout: LayoutType;
  readonly #outer: LayoutType;
  readonly #key: string;
  readonly #relation: RelationType;

  constructor(outer: LayoutType, key: string, relation: RelationType) {
    const { table, on, columns = {}, relations } = relation ?? {};
    const links = typeof on === "object" && on ? Object.values(on) : [];
    if (typeof table !== "string" || links.length === 0 || links.some((name) => typeof name !== "string")) {
      throw new Refusal(
        `the relation "${key}" needs a table, and on: { key of this record: "column of that table" }`,
      );
    }
    if (columns instanceof Promise) {
      throw new Refusal(`the columns of the relation "${key}" are a promise. Await columnsOf`);
    }
    const depth = outer.depth + 1;
    this.layout = { dialect: outer.dialect, columns, relations, table: `bannock_table_${depth}`, depth };
    this.#outer = outer;
    this.#key = key;
    this.#relation = relation;
  }

  /** The relation itself: a list of rows, or one row or null. */
  readWhole(): IRelatedValue {
    const { many } = this.#relation;
    const value: IRelatedValue = {
      compare: (comparison, expected) => {
        if (comparison.operands.some((operand) => operand !== null)) {
          throw new Refusal(`"${this.#key}" is a relation, so compare one of its keys`);
        }
        if (many || !takesNull(comparison)) return !expected;
        return expected ? negate(this.#someRow(true)) : this.#someRow(true);
      },
      exists: (expected) => expected,
    };
    if (!many) return value;
    return {
      ...value,
      hasSize: (size, expected) =>
        expression`(select count(*) ${this.#from(true)}) ${expected ? "=" : "<>"} ${bind(size)}`,
      hasRow: (write, expected) => this.#decide(write(this.layout), expected),
    };
  }

  /** A value of the related rows. As in `can`, a test is met when any of them meets it. */
  readThrough(inner: IRelatedValue): IRelatedValue {
    const exists = inner.exists?.bind(inner);
    const hasSize = inner.hasSize?.bind(inner);
    const hasRow = inner.hasRow?.bind(inner);
    return {
      compare: (comparison, expected) => {
        const test = this.#decide(inner.compare(comparison, expected), expected);
        if (this.#relation.many || !takesNull(comparison)) return test;
        // With no row, the path leads to nothing, which equals null.
        return expected ? anyOf([test, negate(this.#someRow(true))]) : allOf([test, this.#someRow(true)]);
      },
      exists: exists && ((expected) => this.#decide(exists(expected), expected)),
      hasSize: hasSize && ((size, expected) => this.#decide(hasSize(size, expected), expected)),
      hasRow: hasRow && ((write, expected) => this.#decide(hasRow(write, expected), expected)),
    };
  }

  /** "Met" takes one row that passes `test`, and "not met" takes all of them. */
  #decide(test: TestType, expected: boolean): TestType {
    return expected ? this.#someRow(test) : negate(this.#someRow(negate(test)));
  }

  #someRow(test: TestType): TestType {
    return test !== false && expression`exists (select 1 ${this.#from(test)})`;
  }

  /**
   * The outer row's columns may have no table before them, and the related table's own would then hide them.
   * So that table stands in a subquery which shows only its links. The databases plan it as the plain join.
   */
  #from(test: TestType): ExpressionType {
    const { layout } = this;
    const columns: ColumnsType = layout.columns;
    const alias = layout.table as string;
    const links = Object.entries(this.#relation.on);
    const shown = links.map(([, column], at) => {
      const known = readOwn(columns, column) ? layout : { ...layout, columns: { [namer]: columns[namer] } };
      return expression`${findColumn(known, column).name} as ${`bannock_link_${at}`}`;
    });
    const equalities = links.map(
      ([key], at) => expression`bannock_links.${`bannock_link_${at}`} = ${findColumn(this.#outer, key).name}`,
    );
    const table = columns[namer]?.nameTable() ?? quoteName(layout.dialect, this.#relation.table);
    return expression`from (select ${join(shown, ", ")} from ${table} as ${alias} where ${written(test)}) as bannock_links
      where ${join(equalities, " and ")}`;
  }
}
