import { CodegenException } from "../codegen-exception.js";
import { exactQueriesOf } from "../model/exact-queries.js";
import type { RouteModelType } from "../model/route.js";
import type { Module } from "./module.js";
import { errorTypes, needsInput, type RouteTypesType } from "./route-types.js";
import { block, callable, comment, identifierOf, indent, literal, propertyKey } from "./syntax.js";

const CLIENT = "bannock/client";

export function actionOf({ name }: RouteModelType): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

export function classNameOf({ name, kind }: RouteModelType): string {
  return `${identifierOf(name)}${kind === "socket" ? "Socket" : "Fetcher"}`;
}

export function routeComment({ config, kind, method, path }: RouteModelType): string {
  return comment(config.description, `\`${kind === "socket" ? "WebSocket" : method} ${path}\``);
}

/** The members of a route's `EndpointType`. */
export function endpointMembers({
  config,
  kind,
  method,
  path,
  queries,
  isDownload,
}: RouteModelType): string[] {
  const values = {
    method: kind === "socket" ? undefined : method,
    path,
    exact: exactQueriesOf(queries),
    as: isDownload && "blob",
    stream: config.stream,
  };
  return Object.entries(values).flatMap(([key, value]) => (value ? `${key}: ${literal(value)}` : []));
}

/** `Send, Receive, Reply`, as `Socket` takes them. */
export function socketTypes({ Payload = "unknown", Event, Response }: RouteTypesType): string[] {
  return [Payload, Event ?? Response, Response] as string[];
}

function methodName(route: RouteModelType): string {
  const action = actionOf(route);
  if (action === "then" || action === "__proto__") {
    throw new CodegenException(
      "E_NAME_CLASH",
      `The route "${route.name}" clashes with JavaScript's own use of a method named ${action}. Rename its action.`,
    );
  }
  // In brackets it is a method like any other.
  return action === "constructor" ? '["constructor"]' : propertyKey(action);
}

function requestMethod(route: RouteModelType, types: RouteTypesType, module: Module): string {
  const parameters = [
    `input${needsInput(route) ? "" : "?"}: ${types.Input}`,
    `options?: ${module.use("type", "CallOptionsType", CLIENT)}`,
  ];
  const call = `this.#fetcher.request(${block(endpointMembers(route), ",")}, input, options)`;
  const answer = [types.Event ?? types.Response, ...errorTypes(types)].join(", ");
  if (route.kind === "stream") {
    const result = `${module.use("type", "StreamCallType", CLIENT)}<${answer}>`;
    return callable(
      methodName(route),
      parameters,
      result,
      `${module.use("value", "streamCall", CLIENT)}(${call})`,
    );
  }
  return callable(
    methodName(route),
    parameters,
    `Promise<${module.use("type", "ResponseDataType", CLIENT)}<${answer}>>`,
    call,
  );
}

function connectMethod(route: RouteModelType, types: RouteTypesType, module: Module): string {
  const options =
    module.use("type", "SocketCallOptionsType", CLIENT) + (types.Queries ? `<${types.Queries}>` : "");
  const noParams = route.needsQueries ? "params: Record<string, never>" : "params?: Record<string, never>";
  const parameters = [
    types.Params ? `params: ${types.Params}` : noParams,
    route.needsQueries ? `options: ${options} & { queries: object }` : `options?: ${options}`,
  ];
  const socket = module.use("type", types.Member ? "IPresenceSocket" : "Socket", CLIENT);
  const result = `${socket}<${[...socketTypes(types), types.Member].filter(Boolean).join(", ")}>`;
  const open = module.use("value", "openSocket", CLIENT);
  const body = `${open}(this.#fetcher, ${block(endpointMembers(route), ",")}, params, this.#options, options)`;
  return callable(methodName(route), parameters, result, body);
}

/** Declares a route's fetcher class, or its socket class. */
export function declareClass(route: RouteModelType, types: RouteTypesType, module: Module): void {
  const name = classNameOf(route);
  const fetcher = module.use("value", "Fetcher", CLIENT);
  const client = `client?: ${module.use("type", "ClientType", CLIENT)}`;
  const keepFetcher = `this.#fetcher = ${fetcher}.from(client);`;
  const members =
    route.kind === "socket"
      ? [
          `readonly #fetcher: Fetcher;\nreadonly #options: ${module.use("type", "SocketOptionsType", CLIENT)} | undefined;`,
          `constructor(${client}, options?: SocketOptionsType) {\n  ${keepFetcher}\n  this.#options = options;\n}`,
          routeComment(route) + connectMethod(route, types, module),
        ]
      : [
          "readonly #fetcher: Fetcher;",
          `constructor(${client}) {\n  ${keepFetcher}\n}`,
          routeComment(route) + requestMethod(route, types, module),
        ];
  module.declare(name, route.name, `export class ${name} {\n${indent(members.join("\n\n"))}\n}`);
}
