// All text from a route passes through this file on its way into source code.

const LINE_WIDTH = 100;

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function quote(text: string): string {
  // Line separators and marks that reorder text stay visible, and linters warn of a template's opening.
  return JSON.stringify(text).replace(/[\u2028\u2029\p{Bidi_Control}]|\$(?=\{)/gu, escapeCharacter);
}

export function propertyKey(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

/** JSON data as an expression, which also serves as its own literal type. */
export function literal(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "undefined";
  const entries = Object.entries(value).filter(([, child]) => child !== undefined);
  return `{ ${entries.map(([key, child]) => `${propertyKey(key)}: ${literal(child)}`).join(", ")} }`;
}

/** A JSDoc comment and a line break, or nothing. The text can neither end it nor hold a tag or directive. */
export function comment(...paragraphs: (string | undefined)[]): string {
  const text = paragraphs
    .filter((paragraph) => typeof paragraph === "string" && paragraph.trim())
    .join("\n\n")
    .replace(/\r\n?|[\u2028\u2029]/g, "\n")
    .replace(/[^\P{Cc}\n]|\p{Bidi_Control}/gu, " ")
    .replace(/[^\S\n]/g, " ")
    .replaceAll("*/", "*\\/")
    .replace(/(?<!\w)@|@(?=jsx)|#(?=__)|(?<=biome)-(?=ignore)/g, "\\$&")
    .toWellFormed()
    .trim();
  if (!text) return "";
  if (!text.includes("\n")) return `/** ${text} */\n`;
  const lines = text.split("\n").map((line) => ` * ${line}`.trimEnd());
  return `/**\n${lines.join("\n")}\n */\n`;
}

export function indent(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

/** Members between braces: on one line if they are short, else one to a line. */
export function block(members: readonly string[], separator: ";" | ","): string {
  if (members.length === 0) return "{}";
  const line = members.join(`${separator} `);
  if (line.length <= LINE_WIDTH - 40 && !line.includes("\n")) return `{ ${line} }`;
  return `{\n${indent(members.map((member) => member + separator).join("\n"))}\n}`;
}

/** A function or method: `head(parameters): result { return body; }`. */
export function callable(head: string, parameters: readonly string[], result: string, body: string): string {
  const line = `${head}(${parameters.join(", ")}): ${result} {`;
  const opening =
    line.length <= LINE_WIDTH ? line : `${head}(\n${indent(`${parameters.join(",\n")},`)}\n): ${result} {`;
  return `${opening}\n${indent(`return ${body};`)}\n}`;
}

/** `api.user-profiles.list` gives `ApiUserProfilesList`. */
export function pascalCase(name: string): string {
  const words = name.split(/[^\p{ID_Continue}$]|_/u);
  return words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join("");
}

/** What a route's declarations are named after. */
export function identifierOf(routeName: string): string {
  return pascalCase(routeName).replace(/^(?![\p{ID_Start}$])/u, "_");
}

export function lowerFirst(name: string): string {
  return name.replace(/^./u, (first) => first.toLowerCase());
}
