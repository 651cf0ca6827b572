import { UsageError } from "../frame/usage-error.js";

/** Beyond this the formatter would lay the written code out differently. */
const MAX_LENGTH = 40;

export type NameType = { kebab: string; camel: string; pascal: string; words: string };

function capitalise(word: string): string {
  return word.replace(/^./u, (first) => first.toUpperCase());
}

/** Reads `user-profile`, `user_profile`, `UserProfile` and `UserProfileController.ts` as one name. */
export function readName(given: string, kind: string): NameType {
  const words: string[] =
    given
      .normalize()
      .replace(/\.tsx?$/i, "")
      .replace(
        /(?<=[\p{Ll}\p{Nd}])(?=\p{Lu}\p{Ll})|(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu,
        " ",
      )
      .toLowerCase()
      .match(/[\p{L}\p{Nd}][\p{L}\p{Mn}\p{Mc}\p{Nd}]*/gu) ?? [];
  if (words.length > 1 && words.at(-1) === kind) words.pop();
  const kebab = words.join("-");
  if (kebab === "" || Bun.stringWidth(kebab) > MAX_LENGTH) {
    throw new UsageError(`A ${kind}'s name needs a letter or digit, and at most ${MAX_LENGTH} characters.`);
  }
  const pascal = words.map(capitalise).join("");
  return { kebab, pascal, camel: words[0] + words.slice(1).map(capitalise).join(""), words: words.join(" ") };
}

/** `UserProfileController`; or, since an identifier cannot begin with a digit, `Controller2fa`. */
export function classNameOf({ pascal }: NameType, kind: string): string {
  return /^\p{Nd}/u.test(pascal) ? capitalise(kind) + pascal : pascal + capitalise(kind);
}
