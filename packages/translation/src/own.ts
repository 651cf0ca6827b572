import { isObjectOrList } from "@bannock/common/objects";

/** A property that `holder` has itself, so that `constructor` and `__proto__` are names like any other. */
export function own(holder: unknown, name: string): unknown {
  return isObjectOrList(holder) && Object.hasOwn(holder, name) ? holder[name] : undefined;
}
