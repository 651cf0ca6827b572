import type { SubjectClassType } from "@bannock/permission";

// The functions' signatures depend on the route: `callbacks.ts` gives them, and `authorize-fault.ts` checks them.

export type ResourceType = {
  /** The records' type, as the rules name it. */
  subject: string | SubjectClassType;
  /** `load(context)` finds the request's record whoever asks, or gives nothing. It runs before the body is read. */
  load?: CallableFunction;
  /** The field that identifies a record. Defaults to `id`. */
  key?: string;
  /** The action that means seeing a record. Defaults to `read`. */
  read?: string;
};

export type AuthorizeOptionsType = {
  action: string;
  /** `build(context)` gives the record that the request would make, which is checked in place of a loaded one. */
  build?: CallableFunction;
  /** The dotted path of the rows in the answer, each of which is checked. `""` is the answer itself. */
  list?: string;
  /** The dotted path of the changed fields in the payload, each of which must be allowed. Defaults to `""`. */
  changes?: string | false;
  /** Whether the record must still allow the action once changed. Defaults to true. */
  after?: boolean;
  /** The dotted path of the record in the answer, where unreadable fields are removed. Defaults to `""`. */
  at?: string | false;
  /** `false` trusts the SQL filter of a list, for rules through relations that the rows do not carry. */
  checkRows?: boolean;
};

export type AuthorizeType = string | false | AuthorizeOptionsType;

export type LiveType =
  | boolean
  | {
      /** `match(record, context)` says whether a changed record concerns this watcher's query. */
      match: CallableFunction;
    };
