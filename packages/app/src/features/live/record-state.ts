import type { SubjectClassType } from "@bannock/permission";
import { type UnpackedSubjectType, unpackSubject } from "@bannock/socket/internal";

/** A record as it was before a write, or after it. */
export class RecordState {
  readonly packed: string;
  readonly subject: UnpackedSubjectType;

  constructor(packed: string, classes: readonly SubjectClassType[]) {
    this.packed = packed;
    this.subject = unpackSubject(packed, classes);
  }

  /** Undefined also for a field that could not be copied. */
  read(field: string): unknown {
    return Object.getOwnPropertyDescriptor(this.subject.values, field)?.value;
  }
}

/** A record's key as text, or undefined for a value that has no one spelling. 7, 7n and "7" are one key. */
export function spellKey(value: unknown): string | undefined {
  if (value instanceof Date) return value.toJSON();
  if (value instanceof Uint8Array) return value.toHex();
  return ["string", "number", "bigint"].includes(typeof value) ? String(value) : undefined;
}
