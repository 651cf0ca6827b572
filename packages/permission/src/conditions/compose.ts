import type { ConditionType, UntypedType } from "./types.js";

/**
 * Holds when every condition does. Objects and functions mix.
 *
 * @example
 * this.ability.can("update", "Article", and({ authorId: user.id }, not({ locked: true })));
 */
export function and<Shape = UntypedType>(
  ...conditions: NoInfer<ConditionType<Shape>>[]
): { $and: ConditionType<Shape>[] } {
  return { $and: conditions };
}

/** Holds when at least one condition does. */
export function or<Shape = UntypedType>(
  ...conditions: NoInfer<ConditionType<Shape>>[]
): { $or: ConditionType<Shape>[] } {
  return { $or: conditions };
}

/** Holds when the condition does not. */
export function not<Shape = UntypedType>(
  condition: NoInfer<ConditionType<Shape>>,
): { $not: ConditionType<Shape> } {
  return { $not: condition };
}
