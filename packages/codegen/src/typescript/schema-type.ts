import type { JsonSchemaType } from "@bannock/validation/internal";
import { definitionName, isFile, type NodeType } from "../model/schema.js";
import { block, comment, literal, propertyKey, quote } from "./syntax.js";

/** A type's text. A compound one, a union or an intersection, needs brackets inside another. */
type WrittenType = { text: string; isCompound?: boolean };

/** Gives the type that stands for a definition of the schema. */
export type ReferType = (definition: string) => string;

const UNKNOWN = { text: "unknown" };
const NEVER = { text: "never" };

function bracketed({ text, isCompound }: WrittenType): string {
  return isCompound ? `(${text})` : text;
}

function joined(operator: "|" | "&", members: WrittenType[]): WrittenType {
  const [absorbing, neutral] = operator === "|" ? [UNKNOWN, NEVER] : [NEVER, UNKNOWN];
  const distinct = new Map(members.map((member) => [member.text, member]));
  distinct.delete(neutral.text);
  if (distinct.has(absorbing.text)) return absorbing;
  const [first = neutral, ...others] = distinct.values();
  if (others.length === 0) return first;
  const texts = [first, ...others].map((member) => (operator === "&" ? bracketed(member) : member.text));
  return { text: texts.join(` ${operator} `), isCompound: true };
}

function arrayType(schema: JsonSchemaType, refer: ReferType): WrittenType {
  const { prefixItems = [], items = true, minItems = 0 } = schema;
  const rest = `${bracketed(write(items, refer))}[]`;
  if (prefixItems.length === 0) return { text: items === false ? "[]" : rest };
  const elements = prefixItems.map((item, index) =>
    index < Number(minItems) ? write(item, refer).text : `${bracketed(write(item, refer))}?`,
  );
  const isClosed = items === false || schema.maxItems === prefixItems.length;
  return { text: `[${[...elements, ...(isClosed ? [] : [`...${rest}`])].join(", ")}]` };
}

function objectType(schema: JsonSchemaType, refer: ReferType): WrittenType {
  const { properties = {}, required = [], additionalProperties, patternProperties = {} } = schema;
  const rest = [...Object.values(patternProperties), ...(additionalProperties ? [additionalProperties] : [])];
  // A record over a fixed set of keys is an object with those keys.
  const keys = (schema.propertyNames as JsonSchemaType | undefined)?.enum?.map(String);
  const listed = (keys ?? []).map((key): [string, JsonSchemaType] => [
    key,
    { anyOf: rest as JsonSchemaType[] },
  ]);
  const fields = [...new Map([...listed, ...Object.entries(properties)])].map(([key, field]) => ({
    key,
    field,
    isOptional: !required.includes(key),
    type: write(field, refer),
  }));
  const members = fields.map(({ key, field, isOptional, type }) => {
    const fallback =
      isOptional && field.default !== undefined ? `Default: ${JSON.stringify(field.default)}` : "";
    return `${comment(field.description, fallback)}${propertyKey(key)}${isOptional ? "?" : ""}: ${type.text}`;
  });
  if (rest.length > 0 && !keys) {
    // TypeScript wants an index signature to cover the named keys too.
    const named = fields.flatMap(({ type, isOptional }) =>
      isOptional ? [type, { text: "undefined" }] : [type],
    );
    members.push(
      `[key: string]: ${joined("|", [...rest.map((value) => write(value, refer)), ...named]).text}`,
    );
  }
  if (members.length > 0) return { text: block(members, ";") };
  return { text: `Record<string, ${additionalProperties === false ? "never" : "unknown"}>` };
}

function typed(type: string, schema: JsonSchemaType, refer: ReferType): WrittenType {
  switch (type) {
    case "string":
      return { text: isFile(schema) ? "File" : "string" };
    case "integer":
      return { text: "number" };
    case "number":
    case "boolean":
    case "null":
      return { text: type };
    case "array":
      return arrayType(schema, refer);
    case "object":
      return objectType(schema, refer);
    default:
      return UNKNOWN;
  }
}

function write(schema: JsonSchemaType | boolean, refer: ReferType): WrittenType {
  if (typeof schema !== "object") return schema ? UNKNOWN : NEVER;
  if (JSON.stringify(schema.not) === "{}") return NEVER;
  const values = "const" in schema ? [schema.const] : schema.enum;
  if (values) {
    return joined(
      "|",
      values.map((value) => ({ text: literal(value) })),
    );
  }
  const { $ref, anyOf, oneOf, allOf = [], type = schema.properties && "object" } = schema;
  const each = (members: JsonSchemaType[]): WrittenType[] => members.map((member) => write(member, refer));
  return joined("&", [
    $ref ? { text: refer(definitionName($ref)) } : UNKNOWN,
    type
      ? joined(
          "|",
          [type].flat().map((name) => typed(name, schema, refer)),
        )
      : UNKNOWN,
    anyOf ? joined("|", each(anyOf)) : UNKNOWN,
    oneOf ? joined("|", each(oneOf)) : UNKNOWN,
    ...each(allOf),
  ]);
}

/** The type of `node`, and by name those of the definitions that it reaches. */
export function typesOf(
  { schema, definitions }: NodeType,
  nameOf: ReferType,
): { root: string; definitions: Map<string, string> } {
  const reached = new Map<string, string>();
  const refer: ReferType = (name) => {
    if (!Object.hasOwn(definitions, name)) return UNKNOWN.text;
    if (!reached.has(name)) {
      // Set first, so that a recursive definition is written once.
      reached.set(name, "");
      reached.set(name, write(definitions[name] as JsonSchemaType, refer).text);
    }
    return nameOf(name);
  };
  return { root: write(schema, refer).text, definitions: reached };
}

/** The type of `node` as one expression, for where nothing can be declared beside it. */
export function inlineTypeOf(node: NodeType): string {
  const { root, definitions } = typesOf(node, (name) => `{ "~ref": ${quote(name)} }`);
  if (definitions.size === 0) return root;
  const members = [...definitions].map(([name, type]) => `${quote(name)}: ${type}`);
  return `import("bannock/client").RecursiveType<${root}, ${block(members, ";")}>`;
}
