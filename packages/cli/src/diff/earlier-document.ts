import { readFileSync, statSync } from "node:fs";
import { relative, resolve, sep } from "node:path";
import { unreadable } from "@bannock/codegen/diff";
import { decodeStrictly, detectEncoding } from "@bannock/common/text-encoding";
import { UsageError } from "../frame/usage-error.js";

type EarlierDocumentType = { text: string; source: string };

const MOST_BYTES = 256 * 1024 * 1024;

/** PowerShell's `>` saves a download as UTF-16. */
function decode(bytes: Uint8Array, source: string): EarlierDocumentType {
  const text = decodeStrictly(bytes, detectEncoding(bytes));
  if (text === undefined) throw unreadable(`${source} is not text in UTF-8 or UTF-16. Save it as UTF-8.`);
  return { text, source };
}

export function readSaved(file: string): EarlierDocumentType {
  if (/^https?:\/\//i.test(file)) {
    throw new UsageError("bannock diff takes a file, not a URL. Download the document first.");
  }
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats) {
    throw unreadable(`There is no ${file}. To compare with a git branch, tag or commit, use --against.`);
  }
  if (stats.isDirectory()) throw unreadable(`${file} is a folder. Name the openapi.json in it.`);
  if (stats.size > MOST_BYTES) throw unreadable(`${file} is over 256 MiB, which is too large to compare.`);
  return decode(readFileSync(file), file);
}

function git(...words: string[]): Bun.ReadableSyncSubprocess {
  return Bun.spawnSync(["git", ...words], { maxBuffer: MOST_BYTES });
}

export function readCommitted(file: string, ref: string): EarlierDocumentType {
  if (!Bun.which("git")) {
    throw new UsageError("--against needs git. Install it, or name the earlier file instead.");
  }
  const repository = git("rev-parse", "--git-dir");
  if (!repository.success) {
    throw new UsageError(
      `--against needs a git repository, and git says: ${repository.stderr.toString().trim()}`,
    );
  }
  const commit = git("rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`);
  if (!commit.success) {
    throw new UsageError(
      `git knows no branch, tag or commit ${ref}. A shallow clone, as CI makes, must fetch it first.`,
    );
  }
  const path = relative(".", resolve(file)).replaceAll(sep, "/");
  const blob = git("cat-file", "blob", `${commit.stdout.toString().trim()}:./${path}`);
  if (!blob.success) {
    throw unreadable(
      `${ref} has no file ${path}. Commit what bannock generate writes, or name the file if it is elsewhere.`,
    );
  }
  return decode(blob.stdout, `${path} at ${ref}`);
}
