import { findColumn, type LayoutType, readOwn } from "./layout.js";
import { Refusal } from "./refusal.js";
import { type IRelatedValue, RelatedRows } from "./relation.js";
import { ColumnValue, JoinedValue, readJsonValue } from "./stored-values.js";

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

/** Where a condition's key is stored. The longest start of it that has an entry decides. */
export function locate(layout: LayoutType, key: string): IRelatedValue {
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
