// Constructor types are recorded only once this is loaded. A bundle that uses no decorator drops it.
import "reflect-metadata";
import type { PermissionClassType } from "./types.js";

/**
 * `@decorator.permission()` makes TypeScript record a class's constructor types, so that they can be injected.
 *
 * @example
 * @decorator.permission()
 * class ArticlePermission extends Permission {
 *   constructor(private bans: BanRepository) { super(); }
 * }
 */
export const decorator = {
  permission(): (target: PermissionClassType) => void {
    return () => {};
  },
};
