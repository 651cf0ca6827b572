// A permission holds one user's rules, so neither it nor anything that holds it may outlive a request. A permission
// class shows in a plan. What a factory or a constructor resolves shows only when it runs, so permissions are also
// counted as they are handed out: making an instance is synchronous, and if the count moved meanwhile, it has one.
import { isProxy } from "node:util/types";
import { ContainerException } from "./container-exception.js";
import type { ClassType, RequestScopeType } from "./types.js";

/** A method of every permission: it throws unless the rules are built, and refuses further ones. */
const share = Symbol.for("bannock.permission.share");

type PermissionType = { [share](): void };

let handedOut = 0;
const shared = new WeakSet<object>();
const receivers = new WeakMap<object, RequestScopeType | undefined>();

function isPermission(value: unknown): value is PermissionType {
  return typeof value === "object" && value !== null && share in value;
}

const maxSearched = 200;

/** The permissions in a value and in its properties, nearest first, as far as `maxSearched` objects. */
export function findPermissions(value: unknown): PermissionType[] {
  const seen = new Set([value]);
  for (const owner of seen) {
    // Looking into a proxy, such as that of `delay()`, would set it off.
    if (typeof owner !== "object" || !owner || isProxy(owner) || isPermission(owner)) continue;
    if (ArrayBuffer.isView(owner)) continue;
    for (const key of Object.keys(owner).slice(0, maxSearched)) {
      const part = Object.getOwnPropertyDescriptor(owner, key)?.value;
      if (typeof part === "object" && seen.size < maxSearched) seen.add(part);
    }
  }
  return [...seen].filter((each) => !isProxy(each)).filter(isPermission);
}

export function isPermissionClass(target: ClassType): boolean {
  return isPermission(target.prototype);
}

/** Whether it is the class `Permission` itself. */
export function isPermissionRoot(target: ClassType): boolean {
  return Object.hasOwn(target.prototype, share);
}

export function countPermissions(): number {
  return handedOut;
}

export function notePermission(): void {
  handedOut++;
}

/** A permission that is registered as a value must be finished, and stays as it is. */
export function sealIfPermission(value: unknown): void {
  if (!isPermission(value)) return;
  value[share]();
  shared.add(value);
}

/** Notes a permission that a factory gave, and refuses one that it gave to another request before. */
export function checkFactoryResult(
  value: unknown,
  request: RequestScopeType | undefined,
  name: string,
): void {
  if (!isPermission(value) || shared.has(value)) return;
  if (receivers.has(value) && receivers.get(value) !== request) {
    throw new ContainerException(
      `The factory of ${name} gives one permission to several requests, so users would share their rules. ` +
        "Make a new one on each call.",
    );
  }
  receivers.set(value, request);
  notePermission();
}
