import type { AnyRecordType, PathType } from "./conditions/types.js";
import type { kind, SubjectClassType, TaggedType } from "./subject.js";
import type { EPermissionAction, EPermissionSubject } from "./vocabulary.js";

/** A common action, or any other string. */
export type PermissionActionType = `${EPermissionAction}` | (string & {});

/** The common subject names, and those in `Names`. */
export type Subjects<Names extends string = never> = `${EPermissionSubject}` | Names;

/**
 * What a permission is about: a union of names, or a map from each name to its record type or to
 * `{ record, actions }`.
 */
export type ResourcesType = string | object;

export type NameType<Resources> = Resources extends string
  ? Subjects<Resources>
  : Extract<keyof Resources, string> | "all";

type EntryType<Resources, Name> = Resources extends string
  ? AnyRecordType
  : Name extends keyof Resources
    ? Resources[Name]
    : AnyRecordType;

export type RecordType<Resources, Kind> =
  Kind extends SubjectClassType<infer Instance>
    ? Instance
    : EntryType<Resources, Kind> extends infer Entry
      ? Entry extends { record: infer Shape; actions: string }
        ? Shape
        : Entry
      : never;

export type ActionType<Resources, Kind> =
  EntryType<Resources, Kind> extends infer Entry
    ? Entry extends { record: unknown; actions: infer Actions extends string }
      ? Actions | "manage"
      : PermissionActionType
    : never;

/** A row of `Bun.SQL` is `any`, which hides its kind and so its fields. */
export type FieldType<Resources, Kind> = 0 extends 1 & Kind ? string : PathType<RecordType<Resources, Kind>>;

/** A field of a rule: a path, `*` or `path.*`, or `!path` to leave one out. */
export type FieldPatternType<Resources, Kind> =
  | FieldType<Resources, Kind>
  | `!${FieldType<Resources, Kind>}`
  | "*"
  | `${FieldType<Resources, Kind>}.${"*" | "**"}`;

export type KindType<Resources> = NameType<Resources> | SubjectClassType;

/** A record that knows its type: from `subject()`, or an instance of a class. */
export type TypedRecordType<Resources> = object & { readonly [kind]?: KindType<Resources> };

/** What a question is about: a type, or one record. */
export type TargetType<Resources> = KindType<Resources> | TypedRecordType<Resources>;

export type KindOfType<Target> =
  Target extends TaggedType<infer Kind>
    ? Kind
    : Target extends string | SubjectClassType
      ? Target
      : SubjectClassType<Target>;
