import { isWrite } from "@bannock/routing/internal";
import type { RouteModelType } from "../model/route.js";
import { endpointMembers, routeComment, socketTypes } from "./fetcher-class.js";
import type { Module } from "./module.js";
import { errorTypes, needsInput, type RouteTypesType } from "./route-types.js";
import { block, callable, identifierOf, literal, lowerFirst } from "./syntax.js";

type HookSettingsType = {
  /** The routes whose queries this one refreshes. */
  stale: readonly string[];
  baseURL?: string;
};

/** Writes the hooks of one route. They share a constant that describes it, and that no other route refers to. */
class HookWriter {
  readonly #route: RouteModelType;
  readonly #module: Module;
  readonly #types: RouteTypesType;
  readonly #base: string;
  readonly #constant: string;

  constructor(route: RouteModelType, types: RouteTypesType, module: Module) {
    this.#route = route;
    this.#module = module;
    this.#types = types;
    this.#base = identifierOf(route.name);
    this.#constant = `${lowerFirst(this.#base)}Route`;
  }

  /** A type of `bannock/react`, with its arguments. */
  #type(name: string, ...types: (string | undefined)[]): string {
    return `${this.#module.use("type", name, "bannock/react")}<${types.filter(Boolean).join(", ")}>`;
  }

  /** The route's `ApiError`. */
  #failure(): string {
    const types = errorTypes(this.#types);
    return (
      this.#module.use("type", "ApiError", "bannock/react") +
      (types.length > 0 ? `<${types.join(", ")}>` : "")
    );
  }

  #skippable(name: string, type: string | undefined, isNeeded: boolean): string {
    return `${name}${isNeeded ? "" : "?"}: ${type} | ${this.#module.use("type", "SkipToken", "@tanstack/react-query")}`;
  }

  /** A function that passes the route and its own parameters on to `runtime`. */
  #forward(name: string, generics: string, parameters: string[], result: string, runtime: string): void {
    const values = [this.#constant, ...parameters.map((parameter) => /^\w+/.exec(parameter)?.[0])];
    const call = `${this.#module.use("value", runtime, "bannock/react")}(${values.join(", ")})`;
    const source = callable(`export function ${name}${generics}`, parameters, result, call);
    this.#module.declare(name, this.#route.name, routeComment(this.#route) + source);
  }

  describe({ stale, baseURL }: HookSettingsType): void {
    const { name, kind, config } = this.#route;
    const invalidates = stale.length > 0 ? stale : undefined;
    const extras = Object.entries({ invalidates, paginate: config.paginate, baseURL });
    const members = [
      `name: ${literal(name)}`,
      ...endpointMembers(this.#route),
      ...extras.flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${literal(value)}`)),
    ];
    const type = kind === "socket" ? "SocketRouteType" : "HookRouteType";
    const source = `const ${this.#constant}: ${this.#module.use("type", type, "bannock/react")} = ${block(members, ",")};`;
    this.#module.declare(this.#constant, name, source);
  }

  /** `flavour` is "" or "Infinite". */
  query(flavour: string): void {
    const { Input, Response } = this.#types;
    const failure = this.#failure();
    const input = this.#skippable("input", Input, needsInput(this.#route));
    this.#forward(
      `${lowerFirst(this.#base)}${flavour}Options`,
      "",
      [`client: ${this.#module.use("type", "ClientType", "bannock/client")}`, input],
      this.#type(`${flavour}QueryOptionsType`, Response, failure),
      `route${flavour}QueryOptions`,
    );
    // Only a live route's hook names the live code, so other bundles hold none of it.
    const isLive = Boolean(this.#route.config.live);
    const options = [this.#type(`${flavour}QueryHookOptionsType`, Response, "Data", failure)];
    if (isLive) options.push(this.#module.use("type", "LiveOptionType", "bannock/react"));
    this.#forward(
      `use${this.#base}${flavour}`,
      `<Data = ${flavour ? this.#type("PagesType", Response) : Response}>`,
      [input, `options?: ${options.join(" & ")}`],
      this.#type(`${flavour}QueryResultType`, "Data", failure),
      `use${isLive ? "Live" : ""}Route${flavour}Query`,
    );
  }

  mutation(): void {
    const { Input, Response, Event } = this.#types;
    const failure = this.#failure();
    const input = needsInput(this.#route) ? Input : this.#type("OptionalType", Input);
    const data = Event
      ? `${this.#module.use("type", "EventStreamType", "bannock/client")}<${Event}>`
      : Response;
    this.#forward(
      `use${this.#base}`,
      "<Context = unknown>",
      [`options?: ${this.#type("MutationHookOptionsType", data, input, failure, "Context")}`],
      this.#type("MutationResultType", data, input, failure, "Context"),
      "useRouteMutation",
    );
  }

  stream(): void {
    const { Input, Event } = this.#types;
    this.#forward(
      `use${this.#base}`,
      "",
      [
        this.#skippable("input", Input, needsInput(this.#route)),
        `options?: ${this.#type("StreamHookOptionsType", Event)}`,
      ],
      this.#type("StreamResultType", Event, this.#failure()),
      "useRouteStream",
    );
  }

  socket(): void {
    const { Params, Queries, Member } = this.#types;
    const { needsQueries } = this.#route;
    const [send, receive, reply] = socketTypes(this.#types);
    const options = this.#type("SocketHookOptionsType", receive, Queries);
    this.#forward(
      `use${this.#base}`,
      "",
      [
        this.#skippable("params", Params ?? "Record<string, never>", !!Params || needsQueries),
        needsQueries ? `options: ${options} & { queries: object }` : `options?: ${options}`,
      ],
      this.#type("SocketResultType", send, reply, Member),
      "useRouteSocket",
    );
  }
}

/** The types that a route's hooks name. */
export function hookTypesOf({ kind }: RouteModelType, types: RouteTypesType): string[] {
  const { Params, Queries, Payload, Input, Response, Event, Member, ErrorCode, ErrorBody } = types;
  const named =
    kind === "socket"
      ? [Params, Queries, Payload, Response, Event, Member]
      : [Input, Response, Event, ErrorCode, ErrorBody];
  return named.filter((name) => name !== undefined);
}

export function declareHooks(
  route: RouteModelType,
  types: RouteTypesType,
  module: Module,
  settings: HookSettingsType,
): void {
  const writer = new HookWriter(route, types, module);
  writer.describe(settings);
  if (route.kind === "socket") writer.socket();
  else if (isWrite(route.config)) writer.mutation();
  else if (route.kind === "stream") writer.stream();
  else writer.query("");
  if (route.config.paginate) writer.query("Infinite");
}
