import type { ContextType } from "@bannock/http";
import type { PartOf } from "@bannock/http/internal";
import type {
  ActionType,
  FieldType,
  NameType,
  PermissionResourcesType,
  RegisteredResourcesType,
} from "@bannock/permission/registered";
import type { AuthorizeOptionsType, ResourceType } from "./authorize.js";
import type { ContextFault, ParameterFault } from "./context-fault.js";

// Each type gives sentences that say what is wrong with a route's `resource` and `authorize`, or `never`.

/** A value that is typed as any `string` is left to the checks at run time. */
type Unknown<Given, Known> = string extends Given ? never : Exclude<Given, Known> & string;

export type ResourcesOf<Route> = Route extends {
  permission: new (...dependencies: never[]) => infer Permission;
}
  ? PermissionResourcesType<Permission>
  : RegisteredResourcesType;

type ActionFault<Resources, Subject, Action> =
  `"${Unknown<Action, ActionType<Resources, Subject>>}" is not an action on ${Subject & string}`;

type KeyFault<Resources, Resource> = Resource extends { subject: infer Subject; key: infer Key }
  ? `resource.key is "${Unknown<Key, FieldType<Resources, Subject> extends infer Field ? LoadedKeys<Resource, Field> : never>}", which is not a field of the record`
  : never;

/** The rules may type only the fields that they test, so the loaded record says more. */
type LoadedKeys<Resource, Default> = Resource extends { load: (context: never) => infer Loaded }
  ? unknown extends Awaited<Loaded>
    ? Default
    : keyof NonNullable<Awaited<Loaded>>
  : Default;

type ResourceFault<Resources, Resource> = Resource extends { subject: infer Subject }
  ?
      | `"${Exclude<keyof Resource, keyof ResourceType> & string}" is not an option of resource`
      | `"${Unknown<Subject, NameType<Resources>>}" is not a subject of the permission`
      | (Resource extends { read: infer Action } ? ActionFault<Resources, Subject, Action> : never)
      | KeyFault<Resources, Resource>
  : never;

/** `never` where the path leads nowhere. */
type ValueAt<Data, Path> = unknown extends Data
  ? unknown
  : Path extends ""
    ? Data
    : Path extends `${infer Key}.${infer Rest}`
      ? Data extends unknown
        ? Key extends keyof Data
          ? ValueAt<Data[Key], Rest>
          : never
        : never
      : Data extends unknown
        ? Data[Path & keyof Data]
        : never;

type PathFault<Authorize, Option extends string, Data, Wanted, Noun extends string> =
  Authorize extends Record<Option, infer Path extends string>
    ? unknown extends ValueAt<Data, Path>
      ? never
      : [Extract<ValueAt<Data, Path>, Wanted>] extends [never]
        ? `authorize.${Option} is "${Unknown<Path, never>}", which is not ${Noun}`
        : never
    : never;

type ReaderFault<Reader extends string, Wanted, Route, Keys> = [
  ParameterFault<Reader, Wanted, ContextType<Route>>,
] extends [never]
  ? ContextFault<Reader, Wanted, ContextType<Route>, Keys>
  : ParameterFault<Reader, Wanted, ContextType<Route>>;

type InputKeys = "params" | "queries" | "headers" | "user";

type LoadFault<Route> = Route extends { resource: { load: (context: infer Wanted) => unknown } }
  ?
      | ReaderFault<"load", Wanted, Route, InputKeys>
      | ContextFault<"load, which runs before the body is read,", Wanted, { payload: unknown }, "payload">
  : "authorize has no record to check; give resource a load, or give authorize a build or a list";

type FormFault<Route, Authorize> = Authorize extends { build: (context: infer Wanted) => unknown }
  ? Authorize extends { list: string }
    ? "authorize takes build or list, not both"
    : ReaderFault<"build", Wanted, Route, InputKeys | "payload">
  : Authorize extends { list: string }
    ? never
    : LoadFault<Route>;

type OptionsFault<Route, Subject, Authorize> = Authorize extends { action: infer Action }
  ?
      | `"${Exclude<keyof Authorize, keyof AuthorizeOptionsType> & string}" is not an option of authorize`
      | ActionFault<ResourcesOf<Route>, Subject, Action>
      | FormFault<Route, Authorize>
      | PathFault<
          Authorize,
          "list",
          PartOf<Route, "response", unknown>,
          readonly unknown[],
          "a list in the response"
        >
      | PathFault<Authorize, "at", PartOf<Route, "response", unknown>, object, "a record in the response">
      | PathFault<Authorize, "changes", PartOf<Route, "payload", unknown>, object, "an object in the payload">
  : never;

type CheckFault<Route> = Route extends {
  permission: new (...dependencies: never[]) => { check: (context: infer Wanted) => unknown };
}
  ? ParameterFault<"the permission's check", Wanted, ContextType<Route>>
  : never;

type RecordFault<Route> = Route extends { resource: infer Resource extends { subject: unknown } }
  ?
      | ResourceFault<ResourcesOf<Route>, Resource>
      | (Route extends { authorize: infer Authorize }
          ? OptionsFault<
              Route,
              Resource["subject"],
              Authorize extends string ? { action: Authorize } : Authorize
            >
          : never)
  : Route extends { authorize: string | object }
    ? "authorize needs a resource"
    : never;

export type AuthorizeFault<Route extends { path: string }> =
  RecordFault<Route> | (`/${string}` extends Route["path"] ? never : CheckFault<Route>);
