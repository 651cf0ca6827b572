/**
 * For generated code: a method that works detached. `children` are the routes whose names continue this one's.
 */
export function bindAction<Owner, Action extends keyof Owner, Children = unknown>(
  owner: Owner,
  action: Action,
  children?: Children,
): Owner[Action] & Children {
  const bound = (owner[action] as () => unknown).bind(owner);
  // Defined, not assigned: a function's own `name` and `length` are read-only.
  return Object.defineProperties(bound, Object.getOwnPropertyDescriptors(children ?? {})) as Owner[Action] &
    Children;
}
