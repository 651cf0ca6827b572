import { misuse } from "@bannock/http/internal";
import { type IPermission, type SubjectClassType, subject } from "@bannock/permission";
import { classesIn, kindOf } from "@bannock/permission/internal";
import { restoreSnapshot, type SnapshotType, takeSnapshot } from "./snapshot.js";

/** A class, then those above it. */
type LineageType = { name: string; modelName?: string | undefined }[];

type PackedType = { type: string | { id: string; lineage: LineageType }; record?: SnapshotType | undefined };

export type ReadTestType = (permission: IPermission) => boolean;

// The classes that this process has published, by ids that mean nothing to another.
const idsByClass = new WeakMap<SubjectClassType, string>();
const classesById = new Map<string, SubjectClassType>();

function idOf(type: SubjectClassType): string {
  const id = idsByClass.get(type) ?? crypto.randomUUID();
  idsByClass.set(type, id);
  classesById.set(id, type);
  return id;
}

function lineageOf(type: SubjectClassType): LineageType {
  const parent = Object.getPrototypeOf(type);
  return [{ name: type.name, modelName: type.modelName }, ...(parent.prototype ? lineageOf(parent) : [])];
}

/** Another node's class: the one of that name in the rules, or a stand-in below the nearest that is. */
function classFor(lineage: LineageType, known: readonly SubjectClassType[]): SubjectClassType | undefined {
  const [own, ...above] = lineage;
  if (!own) return undefined;
  const [found, rival] = known.filter(
    ({ name, modelName }) => name === own.name && modelName === own.modelName,
  );
  if (rival && !own.modelName) {
    throw misuse("E_SUBJECT_AMBIGUOUS", `Two classes are named ${own.name}. Give each a static modelName.`);
  }
  if (found) return found;
  const parent = classFor(above, known) as (new () => object) | undefined;
  return Object.defineProperties(parent ? class extends parent {} : class {}, {
    name: { value: own.name },
    modelName: { value: own.modelName },
  });
}

/** A copy of the record as it is now, with its type, as text. */
export function packSubject(target: unknown): string {
  const type = kindOf(target);
  return JSON.stringify({
    type: typeof type === "string" ? type : { id: idOf(type), lineage: lineageOf(type) },
    record: type === target ? undefined : takeSnapshot(target as object),
  } satisfies PackedType);
}

export function readTestOf(packed: string): ReadTestType {
  const { type, record }: PackedType = JSON.parse(packed);
  const targetOf = (kind: string | SubjectClassType): never => {
    if (!record) return kind as never;
    // Its own prototype keeps `subject` from copying it, and gives function conditions the class's methods.
    const copy = Object.setPrototypeOf(
      restoreSnapshot(record),
      typeof kind === "string" ? {} : kind.prototype,
    );
    return subject(kind, copy) as never;
  };
  if (typeof type === "string" || classesById.has(type.id)) {
    const target = targetOf(typeof type === "string" ? type : (classesById.get(type.id) as SubjectClassType));
    return (permission) => permission.can("read", target);
  }
  // Rules differ from user to user, and so do the classes that they name.
  const targets: { known: SubjectClassType[]; target: never }[] = [];
  return (permission) => {
    const known = classesIn(permission);
    let match = targets.find((other) => Bun.deepEquals(other.known, known));
    if (!match) {
      match = { known, target: targetOf(classFor(type.lineage, known) as SubjectClassType) };
      targets.push(match);
    }
    return permission.can("read", match.target);
  };
}
