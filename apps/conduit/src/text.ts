import { type Type, type } from "bannock/validation";

/** PostgreSQL cannot store a NUL, and half a surrogate pair would come back as another character. */
export function text(maxLength: number): Type<string> {
  return type.string.atMostLength(maxLength).narrow((value) => value.isWellFormed() && !value.includes("\0"));
}

/** The message is a catalogue key, so the kit writes it in the request's language. */
export const notBlank = type(/\S/).configure({ message: "problems.blank" });

export function filledText(maxLength: number): Type<string> {
  return text(maxLength).and(notBlank);
}

/** A slug, name or tag to search by. It may be longer than any that exists, and then finds nothing. */
export const lookup = text(1024);
