import type { JsonSchemaType } from "@bannock/validation/internal";
import type { RouteModelType } from "../model/route.js";
import type { Components } from "./components.js";
import { errorResponsesOf } from "./errors.js";
import { describeExtensions } from "./extensions.js";
import { parametersOf, requestBodyOf } from "./inputs.js";
import type { ContentType, OperationType, ResponseType, SecurityType } from "./types.js";

/** What the operations of one document share. */
export type SharedType = { components: Components; errorContent: ContentType; signedIn: SecurityType };

const successTitles: Record<number, string> = {
  200: "OK",
  201: "Created",
  202: "Accepted",
  204: "No Content",
};

/** With no `status` the handler chooses. The likely ones are listed, since some generators cannot read "2XX". */
function listSuccessStatuses({ config, method, response }: RouteModelType): number[] {
  if (config.status) return [config.status];
  const statuses = [200];
  if (method === "POST" || method === "PUT") statuses.push(201);
  if (!response && method !== "GET" && method !== "HEAD") statuses.push(204);
  return statuses;
}

function successOf(route: RouteModelType, components: Components): Record<string, ResponseType> {
  const { name, kind, method, response, event } = route;
  if (kind === "socket") return { 101: { description: "Switching Protocols" } };
  if (event) {
    const stream = { schema: { type: "string" }, "x-event": components.add(event, `${name}.event`) };
    return {
      200: { description: "Server-sent events with JSON data", content: { "text/event-stream": stream } },
    };
  }
  const type = route.isDownload ? "application/octet-stream" : "application/json";
  const describeBody = (): ContentType =>
    response
      ? { [type]: { schema: components.add(response, `${name}.response`) } }
      : { "*/*": { schema: {} } };
  const content = method === "HEAD" ? undefined : describeBody();
  return Object.fromEntries(
    listSuccessStatuses(route).map((status) => {
      const description = successTitles[status] ?? "Success";
      return [status, status === 204 || status === 205 ? { description } : { description, content }];
    }),
  );
}

function messagesOf(route: RouteModelType, components: Components): OperationType["x-messages"] {
  const add = (part: "payload" | "response" | "event"): JsonSchemaType | undefined =>
    route[part] && components.add(route[part], `${route.name}.${part}`);
  const [payload, reply] = [add("payload"), add("response")];
  return { payload, reply, event: add("event") ?? reply };
}

export function operationOf(route: RouteModelType, names: string[], shared: SharedType): OperationType {
  const { name, kind, config } = route;
  const { components } = shared;
  const [summary, ...more] = (config.description ?? "").trim().split(/\r?\n/);
  const parameters = parametersOf(route, names, components);
  const isSocket = kind === "socket";
  return {
    operationId: name,
    tags: [name.slice(0, name.lastIndexOf("."))],
    summary: summary || undefined,
    description: more.length > 0 ? config.description?.trim() : undefined,
    parameters: parameters.length > 0 ? parameters : undefined,
    requestBody: isSocket ? undefined : requestBodyOf(route, components),
    responses: {
      ...successOf(route, components),
      ...errorResponsesOf(isSocket ? { ...route, payload: undefined } : route, shared.errorContent),
    },
    security: route.needsUser ? shared.signedIn : undefined,
    "x-roles": config.roles?.length ? config.roles : undefined,
    "x-environments": config.env?.length ? config.env : undefined,
    ...describeExtensions(route, components),
    "x-messages": isSocket ? messagesOf(route, components) : undefined,
  };
}
