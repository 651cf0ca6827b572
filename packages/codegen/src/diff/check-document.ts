import { isObject } from "@bannock/common/objects";
import { Exception } from "@bannock/exception";
import { scope, validate } from "@bannock/validation";
import { DOCUMENT_FORMAT } from "../openapi/extensions.js";
import type { OpenApiDocumentType } from "../openapi/types.js";

/** What the comparison reads. Other keys may be there. */
const shapes = scope({
  Schema: "boolean | Keywords",
  Schemas: { "[string]": "Schema" },
  Keywords: {
    "$ref?": "string",
    "type?": "string | string[]",
    "enum?": "unknown[]",
    "anyOf?": "Schema[]",
    "oneOf?": "Schema[]",
    "allOf?": "Schema[]",
    "minimum?": "number",
    "exclusiveMinimum?": "number",
    "maximum?": "number",
    "exclusiveMaximum?": "number",
    "multipleOf?": "number > 0",
    "minLength?": "number",
    "maxLength?": "number",
    "pattern?": "string",
    "prefixItems?": "Schema[]",
    "items?": "Schema",
    "minItems?": "number",
    "maxItems?": "number",
    "properties?": "Schemas",
    "required?": "string[]",
    "patternProperties?": "Schemas",
    "additionalProperties?": "Schema",
    "propertyNames?": "Schema",
  },
  Content: { "[string]": { schema: "Schema", "x-event?": "Schema" } },
  Parameter: {
    name: "string",
    in: "'path' | 'query' | 'header'",
    required: "boolean",
    "schema?": "Schema",
    "content?": "Content",
  },
  Operation: {
    operationId: "string",
    "parameters?": "Parameter[]",
    "requestBody?": { required: "boolean", content: "Content" },
    responses: { "[string]": { "content?": "Content" } },
    "security?": "object[]",
    "x-roles?": "string[]",
    "x-environments?": "string[]",
    "x-guards?": { "[string]": "string | true" },
    "x-inputs?": "Schemas",
    "x-messages?": "Schemas",
  },
  Paths: { "[string]": { "[string]": "Operation" } },
  Document: {
    "x-format?": "number",
    paths: "Paths",
    "x-sockets?": "Paths",
    components: { schemas: "Schemas", "securitySchemes?": { "[string]": "object" } },
  },
}).export();

export function unreadable(message: string): Exception {
  return new Exception(message, { code: "E_OPENAPI_DOCUMENT", expose: false });
}

export function damaged(source: string, cause: string): Exception {
  return unreadable(`${source} is damaged: ${cause}. Take it again from the release that clients use.`);
}

/** A served document of the first format has no mark, but has the kit's way of writing security and errors. */
function isOurs({ openapi, security, components, ...marks }: Record<string, unknown>): boolean {
  if ("x-format" in marks || String(marks["x-generated"]).includes("`bannock generate`")) return true;
  const schemas = isObject(components) && isObject(components.schemas) ? components.schemas : {};
  const admitsGuests = Array.isArray(security) && Bun.deepEquals(security[0], {});
  return openapi === "3.1.0" && admitsGuests && ("Problem" in schemas || "ErrorBody" in schemas);
}

/** Parses a document that the kit wrote. `source` names it in errors. */
export async function parseDocument(text: string, source: string): Promise<OpenApiDocumentType> {
  const remedy = "Give an openapi.json that bannock generate wrote, or that the app served.";
  if (text.trim() === "") throw unreadable(`${source} is empty. ${remedy}`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw unreadable(`${source} is not JSON (${(error as Error).message}). ${remedy}`);
  }
  if (!isObject(json) || !("openapi" in json || "swagger" in json)) {
    throw unreadable(`${source} is not an OpenAPI document. ${remedy}`);
  }
  if (!isOurs(json) || !String(json.openapi).startsWith("3.1.")) {
    throw unreadable(`${source} is another tool's OpenAPI document, which cannot be compared. ${remedy}`);
  }
  if (Number(json["x-format"]) > DOCUMENT_FORMAT) {
    throw unreadable(`A newer Bannock wrote ${source}, in format ${json["x-format"]}. Upgrade Bannock.`);
  }
  const checked = await validate(shapes.Document, json);
  if (checked.success) return json as OpenApiDocumentType;
  throw damaged(source, `${checked.issues[0]?.path} ${checked.issues[0]?.message}`);
}
