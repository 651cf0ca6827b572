import type { ContextType, IResponse, IResponseBuilder } from "@bannock/http";
import type { ParameterKeys, PartOf, UntypedInputType } from "@bannock/http/internal";
import type { AuthorizeFault } from "./authorize-fault.js";
import type { RouteDefinitionType } from "./config.js";
import type { ContextFault } from "./context-fault.js";
import type { GroupRouteType } from "./group.js";
import type { PathFault } from "./valid-path.js";

// Each check gives sentences, or `never`. A sentence becomes a type that the wrong program cannot satisfy,
// so the compiler prints it.

export type CheckedPath<Path extends string> = [PathFault<Path>] extends [never] ? Path : PathFault<Path>;

type Refuse<Fault extends string> = [Fault] extends [never] ? unknown : { [Sentence in Fault]: never };

type StrayOptionFault<Config> =
  `"${Exclude<keyof Config, keyof RouteDefinitionType> & string}" is not a route option`;

type StrayParameters<Config, Path extends string> = `/${string}` extends Path
  ? never
  : Config extends { params: infer Schemas }
    ? Exclude<keyof Schemas, ParameterKeys<Path>> & string
    : never;

type CapitalHeaders<Name> = Name extends string
  ? Name extends Lowercase<Name>
    ? never
    : string extends Name
      ? never
      : Name
  : never;

type HeaderFault<Route> = Route extends { headers: object }
  ? `write the header "${CapitalHeaders<keyof PartOf<Route, "headers", unknown>>}" in lower case`
  : never;

type OptionFault<Route extends { path: string }> =
  | StrayOptionFault<Route>
  | `params has "${StrayParameters<Route, Route["path"]>}", which is not in the path`
  | HeaderFault<Route>
  | AuthorizeFault<Route>;

export type ConfigChecks<Config, Path extends string> = Refuse<OptionFault<Config & { path: Path }>>;

export type DefinitionChecks<Route extends { path: string }> = Refuse<
  OptionFault<Route> | PathFault<Route["path"]>
>;

export type SharedChecks<Shared> = Refuse<StrayOptionFault<Shared>>;

type OwnFault<Own> =
  | (Own extends { name: unknown } ? "its name is the group's name and its key; leave name out" : never)
  | (Own extends { path: infer Path }
      ? Path extends "" | `/${string}`
        ? never
        : string extends Path
          ? never
          : "a path starts with a slash"
      : never);

export type GroupChecks<Shared, Routes> = {
  [Key in keyof Routes]: Refuse<OwnFault<Routes[Key]>> &
    DefinitionChecks<GroupRouteType<Shared, Routes[Key], Key>>;
};

type Widened<Data> = Data extends string
  ? string
  : Data extends number
    ? number
    : Data extends boolean
      ? boolean
      : Data extends readonly (infer Item)[]
        ? readonly Widened<Item>[]
        : Data extends Record<string, unknown>
          ? { [Key in keyof Data]: Widened<Data[Key]> }
          : Data;

/** `Sent` without the parts that come from an untyped input, of which nothing can be said. */
type TypedParts<Sent> = unknown extends Sent
  ? never
  : Sent extends readonly (infer Item)[]
    ? readonly TypedParts<Item>[]
    : Sent extends UntypedInputType
      ? string extends keyof Sent
        ? unknown extends Sent[string]
          ? never
          : Sent
        : { [Key in keyof Sent]: TypedParts<Sent[Key]> }
      : Sent;

/**
 * With an untyped context the compiler reads `"a"` as `string` and an input as `unknown`, so those are left to the
 * check at run time.
 */
type Fits<Wanted, Sent, Data> = unknown extends Sent
  ? true
  : [Sent] extends [Data]
    ? true
    : Wanted extends { response: IResponseBuilder<infer Declared, infer _Event, infer _Code> }
      ? unknown extends Declared
        ? [Sent] extends [Widened<Data>]
          ? true
          : [TypedParts<Sent>] extends [Widened<Data>]
            ? true
            : false
        : false
      : false;

type AnswerFault<Handler extends string, Wanted, Answer, Data, Silence> = Answer extends Response | Silence
  ? never
  : Answer extends IResponse<infer Sent>
    ? Fits<Wanted, Sent, Data> extends true
      ? never
      : `${Handler} returns other data than the response schema describes`
    : `${Handler} must return a response, such as context.response.json(data)`;

/** How a method disagrees with `Route`. A socket's has a channel, and need not answer. */
type HandlerFault<Handler extends string, Method, Route, IsSocket> = Method extends (
  context: infer Wanted,
) => infer Answer
  ?
      | ContextFault<
          Handler,
          Wanted,
          ContextType<Route>,
          Exclude<keyof Wanted, IsSocket extends true ? "response" | "channel" : "response">
        >
      | AnswerFault<
          Handler,
          Wanted,
          Awaited<Answer>,
          PartOf<Route, "response", unknown>,
          IsSocket extends true ? void : never
        >
  : `${Handler} must be a method that takes only the context`;

export type HandlerChecks<Controller, Route, IsSocket extends boolean> = Controller extends new (
  ...dependencies: never[]
) => { index: infer Method }
  ? Refuse<HandlerFault<"the handler", Method, Route, IsSocket>>
  : never;

export type ControllerChecks<Controller, Routes> = Controller extends new (
  ...dependencies: never[]
) => infer Instance
  ? Refuse<
      {
        [Key in keyof Routes & string]: Key extends keyof Instance
          ? HandlerFault<`${Key}()`, Instance[Key], Routes[Key], false>
          : `the controller needs a public method ${Key}(context)`;
      }[keyof Routes & string]
    >
  : never;
