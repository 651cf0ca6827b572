import type { ContextType } from "@bannock/http";
import type { PartOf } from "@bannock/http/internal";
import type { RecordType } from "@bannock/permission/registered";
import type { ResourcesOf } from "./authorize-fault.js";
import type { GroupRouteType, OwnOptionsType } from "./group.js";

// These types give a `load`, `build` or `match` that is written in place its parameters, with no annotation.
//
// The compiler fixes a type parameter as soon as it types such a function by it, before it knows what the
// function returns. So the options are inferred twice: whole, and as `Inputs`, which lacks those functions.

/** `object` admits an annotated function as it is, which `authorize-fault.ts` then compares with the route. */
type CallbackType<Config> = ((context: ContextType<Config>) => unknown) | object;

type InputsOf<Route> = {
  params: PartOf<Route, "params", unknown>;
  queries: PartOf<Route, "queries", unknown>;
  headers: PartOf<Route, "headers", unknown>;
  signedIn: PartOf<Route, "signedIn", false>;
};

/** Lets the compiler infer from `Shape`, and asks nothing of the argument. */
type InferredFrom<Shape> = [Shape] extends [unknown] ? unknown : Shape;

/** Through a mapped type the compiler infers each option alone, so it can leave out the functions. */
type EachOption<Inputs> = {
  [Key in keyof Inputs]: Inputs[Key] | { [Inner in keyof Inputs[Key]]: Inputs[Key][Inner] };
};

/** What `load` gives, where that is known by now; otherwise the record as the rules type it. */
type ChangedRecord<Route> = Route extends { resource: { load: (context: never) => infer Loaded } }
  ? NonNullable<Awaited<Loaded>>
  : Route extends { resource: { subject: infer Subject } }
    ? RecordType<ResourcesOf<Route>, Subject>
    : never;

type Callbacks<Route> = {
  live?:
    | boolean
    | { match: ((record: ChangedRecord<Route>, context: ContextType<InputsOf<Route>>) => boolean) | object };
  resource?: { subject: unknown; load?: CallbackType<InputsOf<Route>> };
  authorize?:
    | string
    | false
    | {
        action: string;
        build?: CallbackType<InputsOf<Route> & { payload: PartOf<Route, "payload", unknown> }>;
      };
};

export type WithCallbacks<Inputs, Rest = unknown> = InferredFrom<EachOption<Inputs>> &
  Callbacks<Inputs & Rest>;

export type WithOwnCallbacks<SharedInputs, Inputs> = {
  [Key in keyof Inputs]: OwnOptionsType &
    InferredFrom<EachOption<Inputs[Key]>> &
    Callbacks<GroupRouteType<SharedInputs, Inputs[Key], Key>>;
};

/** The routes of a group that use its `load`, as a union. */
type LoadingRoutes<SharedInputs, Inputs> = {
  [Key in keyof Inputs]: GroupRouteType<SharedInputs, Inputs[Key], Key> extends infer Route
    ? Inputs[Key] extends { resource: unknown }
      ? never
      : Route extends { authorize: { build: unknown } | { list: unknown } | false }
        ? never
        : Route extends { authorize: string | { action: unknown } }
          ? Route
          : never
    : never;
}[keyof Inputs];

export type WithSharedCallbacks<SharedInputs, Inputs> = InferredFrom<EachOption<SharedInputs>> &
  Callbacks<LoadingRoutes<SharedInputs, Inputs>>;
