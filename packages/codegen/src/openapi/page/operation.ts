import type { JsonSchemaType } from "@bannock/validation/internal";
import type { ContentType, OperationType, ParameterType } from "../types.js";
import { type Html, html } from "./html.js";
import { fieldsView, fieldView, type ScopeType, typeLabel } from "./schema.js";

export type EntryType = { method: string; path: string; operation: OperationType };

export function methodView(method: string): Html {
  return html`<span class="method ${method}">${method.toUpperCase()}</span>`;
}

function schemaView(
  title: string,
  note: string,
  schema: JsonSchemaType | undefined,
  scope: ScopeType,
): Html | undefined {
  if (!schema) return undefined;
  return html`<h4>${title} <small>${[typeLabel(schema, scope), note].filter(Boolean).join(" · ")}</small></h4>${fieldsView(schema, scope)}`;
}

export function contentView(title: string, content: ContentType | undefined, scope: ScopeType): Html {
  return html`${Object.entries(content ?? {}).map(([type, media]) => schemaView(title, type, media["x-event"] ?? media.schema, scope))}`;
}

function parametersView(title: string, parameters: ParameterType[], scope: ScopeType): Html | undefined {
  if (parameters.length === 0) return undefined;
  const fields = parameters.map(({ name, required, description, schema, content }) =>
    fieldView(name, { ...(schema ?? content?.["application/json"]?.schema), description }, required, scope),
  );
  return html`<h4>${title}</h4><ul class="fields">${fields}</ul>`;
}

function accessView(operation: OperationType): Html {
  const { security, "x-roles": roles, "x-environments": environments } = operation;
  const notes = [
    security && "Needs a user",
    roles && `Roles: ${roles.join(", ")}`,
    environments && `Only in ${environments.join(", ")}`,
  ];
  return html`${notes.map((note) => note && html`<span class="access">${note}</span>`)}`;
}

export function operationView({ method, path, operation }: EntryType, scope: ScopeType): Html {
  const {
    operationId,
    summary,
    description,
    parameters = [],
    requestBody,
    responses,
    "x-messages": messages,
  } = operation;
  const errors = Object.entries(responses).filter(
    // Every route has a 500, which the page describes once.
    ([status, { description }]) => Number(status) >= 400 && (status !== "500" || description.includes(":")),
  );
  const more = description?.replace(/^.*\s*/, "");
  const request = [
    parametersView(
      "Path",
      parameters.filter((parameter) => parameter.in === "path"),
      scope,
    ),
    parametersView(
      "Query",
      parameters.filter((parameter) => parameter.in === "query"),
      scope,
    ),
    parametersView(
      "Headers",
      parameters.filter((parameter) => parameter.in === "header"),
      scope,
    ),
    requestBody && contentView("Body", requestBody.content, scope),
    requestBody?.description && html`<p>${requestBody.description}</p>`,
    schemaView("Message", "", messages?.payload, scope),
  ];
  const response = [
    responses[200]?.content?.["*/*"]
      ? html`<h4>Response <small>no declared schema</small></h4>`
      : responses[200]?.content && contentView("Response", responses[200].content, scope),
    schemaView("Reply", "", messages?.reply, scope),
    schemaView("Event", "", messages?.event, scope),
    errors.length > 0 &&
      html`<h4>Errors</h4><ul class="errors">${errors.map(([status, error]) => html`<li><code>${status}</code> ${error.description}</li>`)}</ul>`,
  ];
  const columns = [request, response].filter((parts) => parts.some(Boolean));
  return html`<article id="${operationId}">
<h3><a href="#${operationId}">${methodView(method)}<code>${decodeURI(path)}</code></a></h3>
${summary && html`<p class="summary">${summary}</p>`}${more && html`<p>${more}</p>`}
<div class="notes"><code>${operationId}</code>${accessView(operation)}</div>
${columns.length > 0 && html`<div class="columns">${columns.map((parts) => html`<div>${parts}</div>`)}</div>`}
</article>`;
}
