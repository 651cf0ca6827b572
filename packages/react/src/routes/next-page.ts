import type { HookRouteType } from "./route.js";

function valueAt(page: unknown, path: string): unknown {
  const keys = path ? path.split(".") : [];
  return keys.reduce((value, key) => (value as Record<string, unknown> | null | undefined)?.[key], page);
}

/** The query value that asks for the page after `page`, which `used` asked for. Undefined at the end. */
export function nextPageOf(
  paginate: NonNullable<HookRouteType["paginate"]>,
  page: unknown,
  used: unknown,
): unknown {
  if ("next" in paginate) {
    const cursor = valueAt(page, paginate.next) ?? "";
    // A cursor that does not move would page for ever.
    return cursor === "" || cursor === used ? undefined : cursor;
  }
  const { length = 0 } = (valueAt(page, paginate.items) ?? []) as unknown[];
  const offset = Number(used ?? 0) + length;
  const total = paginate.total === undefined ? undefined : valueAt(page, paginate.total);
  return length === 0 || (typeof total === "number" && offset >= total) ? undefined : offset;
}
