import { findColumn, type LayoutType, namer, readOwn } from "./layout.js";
import { Refusal } from "./refusal.js";
import { type IRelatedValue, RelatedRows } from "./relation.js";
import { ColumnValue, JoinedValue, readJsonValue } from "./stored-values.js";

type LocatedType = Pick<LayoutType, "dialect" | "table"> & { value: IRelatedValue };

/** For each column that `columnsOf` has read, where it was last found. It holds no rule's value. */
const locatedByEntry = new WeakMap<object, LocatedType>();

function locateInColumn(layout: LayoutType, head: string, path: string[]): IRelatedValue {
  const { dialect } = layout;
  const { name, storage, isJson } = findColumn(layout, head);
  if (!isJson && path.length === 0) {
    const cell = dialect.cell(name, storage);
    return head.includes(".") ? new JoinedValue(cell) : new ColumnValue(cell);
  }
  const key = [head, ...path].join(".");
  if (!isJson) {
    throw new Refusal(
      `the path "${key}" needs an entry in columns, or "${head}" in relations or declared as { json: true }`,
    );
  }
  if (path.some((part) => /^\d*$|["\\\0]/.test(part))) {
    throw new Refusal(`the JSON path "${key}" has an index or a quote`);
  }
  return readJsonValue(dialect, name, storage, path);
}

/** The longest start of the key that has an entry decides. */
function search(layout: LayoutType, key: string): IRelatedValue {
  const path: string[] = [];
  let head = key;
  for (;;) {
    const relation = readOwn(layout.relations, head);
    if (relation !== undefined) {
      const rows = new RelatedRows(layout, head, relation);
      if (path.length === 0) return rows.readWhole();
      if (/^\d+$/.test(path[0] as string)) {
        throw new Refusal(`the path "${key}" has an index, and related rows have no order`);
      }
      return rows.readThrough(locate(rows.layout, path.join(".")));
    }
    const dot = head.lastIndexOf(".");
    if (dot < 0 || readOwn(layout.columns, head) !== undefined) return locateInColumn(layout, head, path);
    path.unshift(head.slice(dot + 1));
    head = head.slice(0, dot);
  }
}

/** Where a condition's key is stored. */
export function locate(layout: LayoutType, key: string): IRelatedValue {
  const { dialect, table, columns, relations } = layout;
  const entry = readOwn(columns, key);
  const isPlainColumn = !key.includes(".") && !columns[namer] && readOwn(relations, key) === undefined;
  if (typeof entry !== "object" || !isPlainColumn) return search(layout, key);
  const located = locatedByEntry.get(entry);
  if (located?.dialect === dialect && located.table === table) return located.value;
  const value = search(layout, key);
  // Any other entry may change, or take its column's name from the key.
  if (Object.isFrozen(entry) && entry.column !== undefined) {
    locatedByEntry.set(entry, { dialect, table, value });
  }
  return value;
}
