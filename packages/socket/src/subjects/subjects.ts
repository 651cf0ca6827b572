// A "subject" is the record, or the bare type, that a receiver must be allowed to read. It travels between
// nodes as text: its type, and a snapshot of its values. A class cannot travel, so the node that packed it finds
// it again by an id, and other nodes by its name among the classes that the receiver's rules mention.

import { isSameList } from "@bannock/common/objects";
import { misuse } from "@bannock/http/internal";
import { type IPermission, type SubjectClassType, subject } from "@bannock/permission";
import { classesIn, kindOf } from "@bannock/permission/internal";
import { type LineageType, listLineage } from "./names.js";
import { restoreSnapshot, type SnapshotType, takeSnapshot } from "./snapshot.js";

type PackedType = { type: string | { id: string; lineage: LineageType }; record?: SnapshotType | undefined };

export type UnpackedSubjectType = {
  /** Undefined for another node's class that is not among the app's. */
  type: string | SubjectClassType | undefined;
  /** The record's fields. */
  values: object;
  /** Gives what this permission's `can` is to be asked about: the tagged record, or the bare type. */
  readAs(permission: IPermission): never;
};

// The classes that this process has packed, by ids that mean nothing to another.
const idsByClass = new WeakMap<SubjectClassType, string>();
const classesById = new Map<string, SubjectClassType>();

/** Listing them takes longer than asking a question. */
const classesByPermission = new WeakMap<IPermission, SubjectClassType[]>();

function listClasses(permission: IPermission): SubjectClassType[] {
  const classes = classesByPermission.get(permission) ?? classesIn(permission);
  classesByPermission.set(permission, classes);
  return classes;
}

function rememberClass(type: SubjectClassType): string {
  const id = idsByClass.get(type) ?? crypto.randomUUID();
  idsByClass.set(type, id);
  classesById.set(id, type);
  return id;
}

function isNamed(type: SubjectClassType, names: LineageType[number] | undefined): boolean {
  return type.name === names?.name && type.modelName === names.modelName;
}

/** Another node's class: the known one of that name, or a stand-in that extends the nearest known one. */
function findClass(lineage: LineageType, known: readonly SubjectClassType[]): SubjectClassType | undefined {
  const [own, ...ancestors] = lineage;
  if (!own) return undefined;
  const [found, namesake] = known.filter((type) => isNamed(type, own));
  if (namesake && !own.modelName) {
    throw misuse("E_SUBJECT_AMBIGUOUS", `Two classes are named ${own.name}. Give each a static modelName.`);
  }
  if (found) return found;
  const parent = findClass(ancestors, known) as (new () => object) | undefined;
  const standIn = parent ? class extends parent {} : class {};
  // An inherited `modelName` must not become the stand-in's own.
  if (own.modelName !== ancestors[0]?.modelName) Object.assign(standIn, { modelName: own.modelName });
  return Object.defineProperty(standIn, "name", { value: own.name });
}

/** What `can` is asked about: the tagged record, or the bare type if there is no record. */
function restoreSubject(type: string | SubjectClassType, record: SnapshotType | undefined): unknown {
  if (!record) return type;
  const restored = restoreSnapshot(record);
  // Function conditions may call the class's methods.
  if (typeof type !== "string") return subject(type, Object.setPrototypeOf(restored, type.prototype));
  const hasUnreadable = Object.keys(restored).length < Object.getOwnPropertyNames(restored).length;
  // `subject` copies a plain object, which would lose the getters that stand for unreadable fields.
  return subject(type, hasUnreadable ? Object.setPrototypeOf(restored, {}) : restored);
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

/**
 * Unpacks a subject once, however many permissions are then asked about it.
 * `appClasses` are classes that it may be, beside those that the rules mention.
 */
export function unpackSubject(
  packed: string,
  appClasses: readonly SubjectClassType[] = [],
): UnpackedSubjectType {
  const { type, record }: PackedType = JSON.parse(packed);
  const values = record ? restoreSnapshot(record) : {};
  const ownType = typeof type === "string" ? type : classesById.get(type.id);
  if (ownType !== undefined) {
    const target = restoreSubject(ownType, record);
    return { type: ownType, values, readAs: () => target as never };
  }
  const { lineage } = type as { lineage: LineageType };
  // Rules differ from user to user, and so do the classes that they mention.
  const restored: { mentioned: SubjectClassType[]; target: unknown }[] = [];
  return {
    type: appClasses.find((appClass) => isNamed(appClass, lineage[0])),
    values,
    readAs(permission) {
      const mentioned = listClasses(permission);
      let match = restored.find((other) => isSameList(other.mentioned, mentioned));
      if (!match) {
        const found = findClass(lineage, [...new Set([...mentioned, ...appClasses])]);
        match = { mentioned, target: restoreSubject(found as SubjectClassType, record) };
        restored.push(match);
      }
      return match.target as never;
    },
  };
}
