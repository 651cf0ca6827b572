import { readFileSync } from "node:fs";
import { decodeScript } from "../source/decode.js";
import type { MigrationType } from "../source/migration.js";
import { generateMigrationVersion } from "../version.js";

type RowType = Record<string, string | null | undefined>;

/** Drizzle hashes the file as it was checked out, with either line end. */
function listHashes({ file, checksum }: MigrationType): string[] {
  if (file === undefined || checksum === undefined) return [];
  const bytes = readFileSync(file);
  const text = decodeScript(bytes);
  return [bytes, text, text.replaceAll("\n", "\r\n")].map((form) => Bun.SHA256.hash(form, "hex"));
}

/** A folder of 1.0 has that time, to the second, as its version. */
function wasGeneratedAt({ generatedAt, version, alias }: MigrationType, milliseconds: number): boolean {
  if (generatedAt !== undefined) return generatedAt === milliseconds;
  const time = new Date(milliseconds);
  return !Number.isNaN(time.getTime()) && generateMigrationVersion(time) === (alias?.version ?? version);
}

/**
 * Gives a function that finds a row's migration. 1.0 records its name. 0.31 records only when it was generated,
 * which two may share, and its hash, which an edit changes.
 */
export function matchDrizzleRow(migrations: MigrationType[]): (row: RowType) => MigrationType[] {
  const unmatched = new Map(migrations.map((migration) => [migration, listHashes(migration)]));
  return ({ name, hash, created_at }) => {
    const hasName = ({ stem }: MigrationType): boolean =>
      !!name && stem?.toLowerCase() === name.toLowerCase();
    const hasTime = (migration: MigrationType): boolean => wasGeneratedAt(migration, Number(created_at));
    const hasHash = (migration: MigrationType): boolean =>
      unmatched.get(migration)?.includes(hash ?? "") ?? false;
    const candidates = [...unmatched.keys()];
    const ofThatTime = candidates.filter(hasTime);
    const found =
      candidates.find(hasName) ?? ofThatTime.find(hasHash) ?? ofThatTime[0] ?? candidates.find(hasHash);
    // Two of Drizzle's runners at once leave two rows for one migration.
    if (!found) return migrations.filter((migration) => hasName(migration) || hasTime(migration));
    unmatched.delete(found);
    return [found];
  };
}
