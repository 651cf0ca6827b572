import { randomBytes } from "node:crypto";
import { isUniqueViolation } from "bannock/database";

const MAX_LETTERS = 80;
/** `/articles/feed` is a route of its own. */
const RESERVED = new Set(["feed"]);

/** Keeps the letters of every script: "Привет, мир" gives `привет-мир`. */
function slugOf(title: string): string {
  const words = title
    .normalize("NFKC")
    .toLowerCase()
    .replace(/['’]/g, "")
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}]*/gu);
  return [...(words ?? ["article"]).join("-")].slice(0, MAX_LETTERS).join("").replace(/-$/, "");
}

/** Owes nothing to the title, or a public article's suffix would give away that a draft has that title. */
export function draftSlug(): string {
  return `draft_${randomBytes(12).toString("hex")}`;
}

/** Writes with the title's own slug or, if the unique key refuses that, with a random suffix. */
export async function withFreeSlug<Result>(
  title: string,
  write: (slug: string) => Promise<Result>,
): Promise<Result> {
  const slug = slugOf(title);
  try {
    if (!RESERVED.has(slug)) return await write(slug);
  } catch (error) {
    if (!isUniqueViolation(error, "slug")) throw error;
  }
  return write(`${slug}-${randomBytes(6).toString("hex")}`);
}
