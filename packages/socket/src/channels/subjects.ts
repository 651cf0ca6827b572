// A "subject" is the record, or the bare type, that a receiver must be allowed to read. It travels between
// nodes as text: its type, and a snapshot of its values. A class cannot travel, so the node that packed it finds
// it again by an id, and other nodes by its name among the classes that the receiver's rules mention.

import { misuse } from "@bannock/http/internal";
import { type IPermission, type SubjectClassType, subject } from "@bannock/permission";
import { classesIn, kindOf } from "@bannock/permission/internal";
import { restoreSnapshot, type SnapshotType, takeSnapshot } from "./snapshot.js";

/** A class, then those that it extends. */
type LineageType = { name: string; modelName?: string | undefined }[];

type PackedType = { type: string | { id: string; lineage: LineageType }; record?: SnapshotType | undefined };

export type ReadTestType = (permission: IPermission) => boolean;

// The classes that this process has packed, by ids that mean nothing to another.
const idsByClass = new WeakMap<SubjectClassType, string>();
const classesById = new Map<string, SubjectClassType>();

function rememberClass(type: SubjectClassType): string {
  const id = idsByClass.get(type) ?? crypto.randomUUID();
  idsByClass.set(type, id);
  classesById.set(id, type);
  return id;
}

function listLineage(type: SubjectClassType): LineageType {
  const lineage: LineageType = [];
  for (let current = type; current.prototype; current = Object.getPrototypeOf(current)) {
    lineage.push({ name: current.name, modelName: current.modelName });
  }
  return lineage;
}

/** Another node's class: the known one of that name, or a stand-in that extends the nearest known one. */
function findClass(lineage: LineageType, known: readonly SubjectClassType[]): SubjectClassType | undefined {
  const [own, ...ancestors] = lineage;
  if (!own) return undefined;
  const [found, namesake] = known.filter(
    ({ name, modelName }) => name === own.name && modelName === own.modelName,
  );
  if (namesake && !own.modelName) {
    throw misuse("E_SUBJECT_AMBIGUOUS", `Two classes are named ${own.name}. Give each a static modelName.`);
  }
  if (found) return found;
  const parent = findClass(ancestors, known) as (new () => object) | undefined;
  const standIn = parent ? class extends parent {} : class {};
  return Object.defineProperties(standIn, {
    name: { value: own.name },
    modelName: { value: own.modelName },
  });
}

/** What `can` is asked about: the tagged record, or the bare type if there is no record. */
function restoreSubject(type: string | SubjectClassType, record: SnapshotType | undefined): unknown {
  if (!record) return type;
  // A prototype of its own keeps `subject` from copying it, and gives function conditions the class's methods.
  const prototype = typeof type === "string" ? {} : type.prototype;
  return subject(type, Object.setPrototypeOf(restoreSnapshot(record), prototype));
}

/** A copy of the record as it is now, with its type, as text. */
export function packSubject(target: unknown): string {
  const type = kindOf(target);
  const isBareType = type === target;
  return JSON.stringify({
    type: typeof type === "string" ? type : { id: rememberClass(type), lineage: listLineage(type) },
    record: isBareType ? undefined : takeSnapshot(target as object),
  } satisfies PackedType);
}

/** Unpacks a subject once, however many permissions are then asked about it. */
export function createReadTest(packed: string): ReadTestType {
  const { type, record }: PackedType = JSON.parse(packed);
  const ownType = typeof type === "string" ? type : classesById.get(type.id);
  if (ownType !== undefined) {
    const target = restoreSubject(ownType, record);
    return (permission) => permission.can("read", target as never);
  }
  const { lineage } = type as { lineage: LineageType };
  // Rules differ from user to user, and so do the classes that they mention.
  const restored: { known: SubjectClassType[]; target: unknown }[] = [];
  return (permission) => {
    const known = classesIn(permission);
    let match = restored.find((other) => Bun.deepEquals(other.known, known));
    if (!match) {
      match = { known, target: restoreSubject(findClass(lineage, known) as SubjectClassType, record) };
      restored.push(match);
    }
    return permission.can("read", match.target as never);
  };
}
