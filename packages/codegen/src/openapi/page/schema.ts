import type { JsonSchemaType } from "@bannock/validation/internal";
import { type Html, html } from "./html.js";

/** The document's named schemas, and those of them that are being shown further up. */
export type ScopeType = { schemas: Record<string, JsonSchemaType>; open: readonly string[] };

type ResolvedType = { schema: JsonSchemaType; scope: ScopeType; isRecursive?: boolean };

/** Schemas that refer to each other can unfold into more paths than a page can hold. */
const MAX_REFERENCE_DEPTH = 5;

const LIMITS = {
  minimum: "min",
  exclusiveMinimum: "above",
  maximum: "max",
  exclusiveMaximum: "below",
  multipleOf: "multiple of",
  minLength: "min length",
  maxLength: "max length",
  minItems: "min items",
  maxItems: "max items",
  default: "default",
};

function resolve(given: JsonSchemaType | boolean | undefined, scope: ScopeType): ResolvedType {
  const { $ref, allOf: [base] = [], ...own } = typeof given === "object" ? given : {};
  const name = $ref?.split("/").pop();
  if (name && (scope.open.includes(name) || scope.open.length >= MAX_REFERENCE_DEPTH)) {
    return { schema: own, scope, isRecursive: true };
  }
  if (!name && !base) return { schema: own, scope };
  const target = name
    ? resolve(scope.schemas[name], { ...scope, open: [...scope.open, name] })
    : resolve(base, scope);
  return { ...target, schema: { ...target.schema, ...own } };
}

export function typeLabel(given: JsonSchemaType | boolean | undefined, outer: ScopeType): string {
  const { schema, scope, isRecursive } = resolve(given, outer);
  if (isRecursive) return "(recursive)";
  const values = "const" in schema ? [schema.const] : schema.enum;
  if (values) return values.map((value) => JSON.stringify(value)).join(" | ");
  const branches = schema.anyOf ?? schema.oneOf;
  if (branches) return [...new Set(branches.map((branch) => typeLabel(branch, scope)))].join(" | ");
  if (schema.prefixItems) {
    const rest = schema.items ? [`…${typeLabel(schema.items, scope)}`] : [];
    return `[${[...schema.prefixItems.map((item) => typeLabel(item, scope)), ...rest].join(", ")}]`;
  }
  if (schema.type === "array") return `${typeLabel(schema.items, scope).replace(/^.* \| .*$/s, "($&)")}[]`;
  return schema.format === "binary" ? "file" : [schema.type ?? "any"].flat().join(" | ");
}

function limitsOf(schema: JsonSchemaType): string[] {
  const format = schema.format ?? (schema.pattern && `pattern ${schema.pattern}`);
  // zod spells out the range of a safe integer, which tells a reader nothing.
  const isStated = (keyword: string): boolean =>
    keyword in schema && Math.abs(Number(schema[keyword])) !== Number.MAX_SAFE_INTEGER;
  return [
    ...(format && format !== "binary" ? [`${format}`] : []),
    ...Object.entries(LIMITS).flatMap(([keyword, label]) =>
      isStated(keyword) ? `${label} ${JSON.stringify(schema[keyword])}` : [],
    ),
  ];
}

export function fieldView(
  name: string,
  given: JsonSchemaType | undefined,
  isRequired: boolean,
  scope: ScopeType,
): Html {
  const { schema } = resolve(given, scope);
  return html`<li><div class="field"><code>${name}</code><span class="type">${typeLabel(given, scope)}</span>${
    isRequired && html`<span class="required">required</span>`
  }${limitsOf(schema).map((limit) => html`<span class="limit">${limit}</span>`)}</div>${
    schema.description && html`<p>${schema.description}</p>`
  }${fieldsView(given, scope)}</li>`;
}

/** What is inside an object, a list's items or a union's branches. Nothing, for a scalar. */
export function fieldsView(given: JsonSchemaType | boolean | undefined, outer: ScopeType): Html | undefined {
  const { schema, scope } = resolve(given, outer);
  const { properties = {}, required = [], additionalProperties, items, prefixItems = [] } = schema;
  const inner = [...(schema.anyOf ?? schema.oneOf ?? []), ...prefixItems, ...(items ? [items] : [])]
    .map((branch) => fieldsView(branch, scope))
    .filter((view) => view !== undefined);
  const fields = [
    ...Object.entries(properties).map(([name, field]) =>
      fieldView(name, field, required.includes(name), scope),
    ),
    ...(typeof additionalProperties === "object"
      ? [fieldView("any key", additionalProperties, false, scope)]
      : []),
    ...(inner.length > 1
      ? inner.map((view, index) => html`<li><div class="type">Form ${index + 1}</div>${view}</li>`)
      : []),
  ];
  return fields.length > 0 ? html`<ul class="fields">${fields}</ul>` : inner[0];
}
