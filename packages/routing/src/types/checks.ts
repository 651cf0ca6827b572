import type { ContextType, IResponse, IResponseBuilder } from "@bannock/http";
import type { ParameterKeys, PartOf, UntypedInputType } from "@bannock/http/internal";
import type { RouteDefinitionType } from "./config.js";
import type { PathFault } from "./valid-path.js";

// Each check gives sentences, or `never`. A sentence becomes a type that the wrong program cannot satisfy,
// so the compiler prints it.

export type CheckedPath<Path extends string> = [PathFault<Path>] extends [never] ? Path : PathFault<Path>;

type StrayKeys<Config> = Exclude<keyof Config, keyof RouteDefinitionType> & string;

type StrayParameters<Config, Path extends string> = `/${string}` extends Path
  ? never
  : Config extends { params: infer Schemas }
    ? Exclude<keyof Schemas, ParameterKeys<Path>> & string
    : never;

type Refuse<Fault extends string> = [Fault] extends [never] ? unknown : { [Sentence in Fault]: never };

export type ConfigChecks<Config, Path extends string> = Refuse<
  | `"${StrayKeys<Config>}" is not a route option`
  | `params has "${StrayParameters<Config, Path>}", which is not in the path`
>;

export type DefinitionChecks<Route extends { path: string }> = ConfigChecks<Route, Route["path"]> &
  Refuse<PathFault<Route["path"]>>;

type IsUntyped<Wanted> = [Wanted, UntypedInputType] extends [UntypedInputType, Wanted]
  ? string extends keyof Wanted
    ? true
    : false
  : false;

type ContextFault<Wanted, Given, Extra> = {
  [Key in Exclude<keyof Wanted, "response" | Extra> & string]: Key extends keyof Given
    ? IsUntyped<Wanted[Key]> extends true
      ? never
      : Given[Key] extends Wanted[Key]
        ? never
        : `the handler expects another context.${Key} than this route gives`
    : `the handler expects context.${Key}, which this route does not give`;
}[Exclude<keyof Wanted, "response" | Extra> & string];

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

/** With an untyped context the compiler reads `"a"` as `string`, so literals are left to the check at run time. */
type AllowedData<Wanted, Data> = Wanted extends { response: IResponseBuilder<infer Declared, infer _Event> }
  ? unknown extends Declared
    ? Data | Widened<Data>
    : Data
  : Data;

type AnswerFault<Answer, Data, Silence> = Answer extends Response | Silence
  ? never
  : Answer extends IResponse<infer Sent>
    ? unknown extends Sent
      ? never
      : [Sent] extends [Data]
        ? never
        : "the handler returns other data than the response schema describes"
    : "the handler must return a response, such as context.response.json(data)";

/** Refuses a controller whose `index` disagrees with `Route`. A socket's has a channel, and need not answer. */
export type HandlerChecks<Controller, Route, IsSocket extends boolean> = Controller extends new (
  ...dependencies: never[]
) => { index(context: infer Wanted): infer Answer }
  ? Refuse<
      | ContextFault<Wanted, ContextType<Route>, IsSocket extends true ? "channel" : never>
      | AnswerFault<
          Awaited<Answer>,
          AllowedData<Wanted, PartOf<Route, "response", unknown>>,
          IsSocket extends true ? void : never
        >
    >
  : never;
