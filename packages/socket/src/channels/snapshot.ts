import { misuse } from "@bannock/http/internal";

// A record as JSON that keeps what rules compare: dates, bigints, getters' values, and references in a circle.

type PackedType = string | number | boolean | null | [tag: string, value?: string | number];

type NodeType = [tag: "list" | "set" | "map", items: PackedType[]] | [tag: "object", [string, PackedType][]];

export type SnapshotType = NodeType[];

const MAX_OBJECTS = 10_000;

function keysOf(record: object): Set<string> {
  const keys = new Set(Object.getOwnPropertyNames(record));
  for (
    let at = Object.getPrototypeOf(record);
    at && at !== Object.prototype;
    at = Object.getPrototypeOf(at)
  ) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(at))) if (get) keys.add(key);
  }
  return keys;
}

function packScalar(value: unknown): PackedType | undefined {
  if (value instanceof Date) return ["date", String(+value)];
  if (value instanceof Uint8Array) return ["bytes", value.toBase64()];
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (typeof value === "number") return Number.isFinite(value) ? value : ["number", String(value)];
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (value === undefined) return ["undefined"];
  return typeof value === "object" ? undefined : ["unreadable"];
}

export function takeSnapshot(record: object): SnapshotType {
  const indexes = new Map<object, number>([[record, 0]]);
  const pack = (value: unknown): PackedType => {
    const scalar = packScalar(value);
    if (scalar !== undefined) return scalar;
    if (!indexes.has(value as object)) indexes.set(value as object, indexes.size);
    return ["node", indexes.get(value as object)];
  };
  const packField = (owner: object, key: string): PackedType => {
    try {
      return pack(Reflect.get(owner, key));
    } catch {
      return ["unreadable"];
    }
  };
  const nodes: SnapshotType = [];
  // The map grows while it is walked.
  for (const node of indexes.keys()) {
    if (indexes.size > MAX_OBJECTS) {
      throw misuse(
        "E_SUBJECT_TOO_LARGE",
        `A subject may hold ${MAX_OBJECTS} objects. Pass only what rules read.`,
      );
    }
    if (Array.isArray(node)) nodes.push(["list", Array.from(node, pack)]);
    else if (node instanceof Set) nodes.push(["set", Array.from(node, pack)]);
    else if (node instanceof Map) nodes.push(["map", Array.from(node, pack)]);
    else nodes.push(["object", Array.from(keysOf(node), (key) => [key, packField(node, key)])]);
  }
  return nodes;
}

export function restoreSnapshot(nodes: SnapshotType): object {
  const makers = { list: Array, set: Set, map: Map, object: Object };
  const made = nodes.map(([tag]): object => Reflect.construct(makers[tag], []));
  const unpack = (packed: PackedType): unknown => {
    if (!Array.isArray(packed)) return packed;
    const [tag, value = ""] = packed;
    if (tag === "node") return made[Number(value)];
    if (tag === "date") return new Date(Number(value));
    if (tag === "bytes") return Buffer.from(String(value), "base64");
    if (tag === "bigint") return BigInt(value);
    return tag === "number" ? Number(value) : undefined;
  };
  // Last first, so that a map finds its pairs filled.
  for (const [index, [tag, parts]] of [...nodes.entries()].reverse()) {
    const target = made[index];
    if (tag === "object")
      for (const [key, packed] of parts) Object.defineProperty(target, key, fieldOf(key, packed, unpack));
    else {
      for (const item of parts.map(unpack)) {
        if (target instanceof Map) target.set(...(item as [unknown, unknown]));
        else if (target instanceof Set) target.add(item);
        else (target as unknown[]).push(item);
      }
    }
  }
  return made[0] as object;
}

/** What could not be copied throws when a rule reads it: taken for missing, it might let a deny miss. */
function fieldOf(
  key: string,
  packed: PackedType,
  unpack: (packed: PackedType) => unknown,
): PropertyDescriptor {
  if (!Array.isArray(packed) || packed[0] !== "unreadable")
    return { value: unpack(packed), enumerable: true };
  return {
    get(): never {
      throw misuse(
        "E_SUBJECT_UNREADABLE",
        `A rule reads "${key}", which could not be copied from the subject.`,
      );
    },
  };
}
