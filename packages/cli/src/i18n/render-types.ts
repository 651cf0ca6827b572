export const header = "// Written by `bannock i18n types`. Edit the catalogue and run it again.";

/** With the quotes that need fewer escapes, as formatters choose them. */
function literal(text: string): string {
  const json = JSON.stringify(text).replace(
    /[\u2028\u2029]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16)}`,
  );
  if (text.split('"').length <= text.split("'").length) return json;
  const inner = json
    .slice(1, -1)
    .replace(/\\.|'/g, (part) => (part === '\\"' ? '"' : part === "'" ? "\\'" : part));
  return `'${inner}'`;
}

function typeOf(value: unknown, indent: string): string {
  if (typeof value === "string") return literal(value);
  if (value === null) return "null";
  if (typeof value !== "object") return typeof value;
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    const items = [
      ...new Set(value.map((item) => (typeof item === "string" ? "string" : typeOf(item, indent)))),
    ];
    return items.length > 1 ? `(${items.join(" | ")})[]` : `${items[0] ?? "never"}[]`;
  }
  const members = Object.entries(value).map(
    ([key, member]) =>
      `${inner}${/^[A-Za-z_$][\w$]*$/.test(key) ? key : literal(key)}: ${typeOf(member, inner)};\n`,
  );
  return members.length > 0 ? `{\n${members.join("")}${indent}}` : "Record<never, never>";
}

/** A module whose type `Catalogue` spells out every message, so that placeholder names can be read from it. */
export function renderTypes(catalogue: object): string {
  return `${header}\n\nexport type Catalogue = ${typeOf(catalogue, "")};\n`;
}
