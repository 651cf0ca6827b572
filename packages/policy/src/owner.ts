import { invalid } from "./exception.js";
import { copyJsonObject } from "./json.js";
import type { AttributesType, OwnerKindType, OwnerType } from "./stores/store.js";

/** Whose attributes: a user, a role, an action, a type of resource, or one record of it. */
export type AttributeOwnerType =
  | { user: string | number }
  | { role: string }
  | { action: string }
  | { resource: string; id?: string | number };

const maxNameBytes = 512;

function isId(value: unknown): value is string | number {
  return (typeof value === "string" && value !== "") || Number.isSafeInteger(value);
}

export function isStorableName(name: string): boolean {
  return name.isWellFormed() && !name.includes("\0") && Buffer.byteLength(name) <= maxNameBytes;
}

export function ownerOf(given: AttributeOwnerType): OwnerType {
  const { id, ...others } = (given ?? {}) as Record<string, unknown>;
  const [[kind = "", name] = [], ...extra] = Object.entries(others);
  const isRecord = kind === "resource" && "id" in given;
  if (!["user", "role", "action", "resource"].includes(kind) || extra.length > 0 || !isId(name)) {
    throw invalid(
      "",
      "name one of { user }, { role }, { action }, { resource } or { resource, id }",
      "owner",
    );
  }
  if (isRecord ? !isId(id) : id !== undefined) {
    throw invalid("id", "only a resource has one: text or an integer", "owner");
  }
  // JSON keeps 7 apart from "7", as a rule on the record's id must.
  const owner = isRecord
    ? { kind: "record" as const, name: JSON.stringify([name, id]) }
    : { kind: kind as OwnerKindType, name: String(name) };
  if (!isStorableName(owner.name)) {
    throw invalid(kind, `it must be text of at most ${maxNameBytes} bytes`, "owner");
  }
  return owner;
}

const reserved: Record<OwnerKindType, string[]> = {
  user: ["id", "role"],
  role: ["id", "role", "roles"],
  action: ["name"],
  resource: ["name"],
  record: ["name"],
};

export function validateAttributes({ kind }: OwnerType, input: unknown): AttributesType {
  const attributes = copyJsonObject(input, "attributes");
  for (const key in attributes) {
    if (reserved[kind].includes(key)) throw invalid(key, `this key is reserved on a ${kind}`, "attributes");
    if (/^\$|\./.test(key)) {
      throw invalid(key, "no condition could name a key with a dot or a leading $", "attributes");
    }
  }
  const { roles = [] } = attributes;
  if (kind === "user" && !(Array.isArray(roles) && roles.every((role) => typeof role === "string"))) {
    throw invalid("roles", "it must be a list of role names", "attributes");
  }
  return attributes;
}
