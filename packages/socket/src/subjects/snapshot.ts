// A record as JSON that keeps what rules compare: dates, bigints, getters' values, and references in a circle.
//
// A snapshot is a list of nodes, one for each object, list, set or map; the record itself is the first. A value
// that JSON lacks is a tagged pair, such as ["bigint", "7"], and ["node", 3] refers to the fourth node.
// Nodes of different releases read each other's snapshots, so this format only grows.

import { misuse } from "@bannock/http/internal";

type PackedType = string | number | boolean | null | [tag: string, value?: string | number];

type NodeType = [tag: "list" | "set" | "map", items: PackedType[]] | [tag: "object", [string, PackedType][]];

export type SnapshotType = NodeType[];

const MAX_OBJECTS = 10_000;

/** Its own keys, and the getters of its classes. */
function listKeys(record: object): Set<string> {
  const keys = new Set(Object.getOwnPropertyNames(record));
  let prototype = Object.getPrototypeOf(record);
  while (prototype && prototype !== Object.prototype) {
    for (const [key, { get }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (get) keys.add(key);
    }
    prototype = Object.getPrototypeOf(prototype);
  }
  return keys;
}

/** Undefined for a value that needs a node. */
function packScalar(value: unknown): PackedType | undefined {
  if (value instanceof Date) return ["date", String(value.getTime())];
  if (value instanceof Uint8Array) return ["bytes", value.toBase64()];
  if (typeof value === "bigint") return ["bigint", String(value)];
  if (typeof value === "number") return Number.isFinite(value) ? value : ["number", String(value)];
  if (typeof value === "string" || typeof value === "boolean" || value === null) return value;
  if (value === undefined) return ["undefined"];
  // A relation that was not awaited must not arrive as an object with no keys.
  const isReadable =
    typeof value === "object" && typeof (value as Partial<Promise<unknown>>).then !== "function";
  return isReadable ? undefined : ["unreadable"];
}

export function takeSnapshot(record: object): SnapshotType {
  const indexes = new Map<object, number>([[record, 0]]);

  function pack(value: unknown): PackedType {
    const scalar = packScalar(value);
    if (scalar !== undefined) return scalar;
    if (!indexes.has(value as object)) indexes.set(value as object, indexes.size);
    return ["node", indexes.get(value as object)];
  }

  function packField(owner: object, key: string): PackedType {
    try {
      return pack(Reflect.get(owner, key));
    } catch {
      return ["unreadable"];
    }
  }

  function packNode(node: object): NodeType {
    if (Array.isArray(node)) return ["list", Array.from(node, pack)];
    if (node instanceof Set) return ["set", Array.from(node, pack)];
    if (node instanceof Map) return ["map", Array.from(node, pack)];
    return ["object", Array.from(listKeys(node), (key) => [key, packField(node, key)])];
  }

  const nodes: SnapshotType = [];
  // The map grows while it is walked.
  for (const node of indexes.keys()) {
    if (indexes.size > MAX_OBJECTS) {
      throw misuse(
        "E_SUBJECT_TOO_LARGE",
        `A subject may hold ${MAX_OBJECTS} objects. Pass only what rules read.`,
      );
    }
    nodes.push(packNode(node));
  }
  return nodes;
}

function createEmpty([tag]: NodeType): object {
  if (tag === "list") return [];
  if (tag === "set") return new Set();
  if (tag === "map") return new Map();
  return {};
}

function unpack(packed: PackedType, objects: readonly object[]): unknown {
  if (!Array.isArray(packed)) return packed;
  const [tag, value = ""] = packed;
  if (tag === "node") return objects[Number(value)];
  if (tag === "date") return new Date(Number(value));
  if (tag === "bytes") return Buffer.from(String(value), "base64");
  if (tag === "bigint") return BigInt(value);
  if (tag === "number") return Number(value);
  // In a list. Rules refuse to look into a promise.
  if (tag === "unreadable") return Promise.resolve();
  return undefined;
}

/** What could not be copied throws when a rule reads it: taken for missing, it might let a deny miss. */
function describeField(key: string, packed: PackedType, objects: readonly object[]): PropertyDescriptor {
  const isUnreadable = Array.isArray(packed) && packed[0] === "unreadable";
  if (!isUnreadable) return { value: unpack(packed, objects), enumerable: true };
  return {
    get(): never {
      throw misuse(
        "E_SUBJECT_UNREADABLE",
        `A rule reads "${key}", which could not be copied from the subject.`,
      );
    },
  };
}

function fill(target: object, [tag, parts]: NodeType, objects: readonly object[]): void {
  if (tag === "object") {
    for (const [key, packed] of parts) {
      Object.defineProperty(target, key, describeField(key, packed, objects));
    }
    return;
  }
  for (const packed of parts) {
    const item = unpack(packed, objects);
    if (target instanceof Map) target.set(...(item as [unknown, unknown]));
    else if (target instanceof Set) target.add(item);
    else (target as unknown[]).push(item);
  }
}

export function restoreSnapshot(nodes: SnapshotType): object {
  const objects = nodes.map(createEmpty);
  // Last first, so that a map finds its pairs filled.
  for (const [index, node] of [...nodes.entries()].reverse()) fill(objects[index] as object, node, objects);
  return objects[0] as object;
}
