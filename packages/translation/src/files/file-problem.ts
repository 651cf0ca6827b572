/** What is wrong with a file's text, and where. `readFile` adds the file's name. */
export class FileProblem extends Error {
  /** `line:column`, counted from 1. */
  readonly place: string | undefined;

  constructor(message: string, text?: string, offset = 0) {
    super(message);
    this.place = text === undefined ? undefined : placeOf(text, offset);
  }
}

/** A file's content, and the places where its syntax is valid but drops text: a repeated key, an unmeant comment. */
export type ParsedType = { content: unknown; losses: FileProblem[] };

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `${lines.length}:${(lines.at(-1) ?? "").length + 1}`;
}

export function duplicateKey(key: string, text: string, first: number, second: number): FileProblem {
  return new FileProblem(
    `the key '${key}' appears twice, first at ${placeOf(text, first)}. Keep one`,
    text,
    second,
  );
}
