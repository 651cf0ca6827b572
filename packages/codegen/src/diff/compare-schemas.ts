import { describeChange, type FindingType, type VerdictType } from "./change.js";
import { findMisfits, MOST_MISFITS } from "./schemas/fit.js";
import type { LinkedSchemaType } from "./schemas/keywords.js";
import type { MisfitType } from "./schemas/misfit.js";
import type { ReaderType } from "./schemas/structures.js";

const SERVER: ReaderType = { missesOptionalKeys: false, ignoresOtherKeys: false };
const CLIENT: ReaderType = { missesOptionalKeys: true, ignoresOtherKeys: true };

function phrase(before: string, after: string): string {
  if (after === "absent") return "was removed";
  if (before === "absent") return `is new, and ${after}`;
  return describeChange(before, after);
}

/** A request may only widen, since old clients go on sending it. An answer may only narrow. */
export function compareSchemas(
  role: "request" | "answer",
  part: string,
  before: LinkedSchemaType,
  after: LinkedSchemaType,
): FindingType[] {
  function list(sender: "before" | "after", reader: ReaderType, verdict: VerdictType): FindingType[] {
    const misfits =
      sender === "before" ? findMisfits(before, after, reader) : findMisfits(after, before, reader);
    return misfits.flatMap(({ path, sent, taken, obstacle }: MisfitType): FindingType[] => {
      const field = [part, ...path].join(".");
      const message = sender === "before" ? phrase(sent, taken) : phrase(taken, sent);
      if (!obstacle) return [{ verdict, field, message }];
      if (verdict === "safe") return [];
      return [
        { verdict: "unknown", field, message: `${sent ? message : "changed"}; cannot judge ${obstacle}` },
      ];
    });
  }

  const harmful = role === "request" ? list("before", SERVER, "breaking") : list("after", CLIENT, "breaking");
  // Whatever else differs, in either direction, is harmless. That does not follow from a list that was cut short.
  if (harmful.length >= MOST_MISFITS) return harmful;
  const harmless = [...list("before", CLIENT, "safe"), ...list("after", CLIENT, "safe")].filter(
    ({ field }) => !harmful.some((other) => `${field}.`.startsWith(`${other.field}.`)),
  );
  const distinct = new Map(
    [...harmful, ...harmless].map((found) => [`${found.field} ${found.message}`, found]),
  );
  return [...distinct.values()];
}
