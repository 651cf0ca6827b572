import type { UntypedType } from "./conditions/types.js";
import type { PermissionJsonType } from "./json.js";
import type {
  ActionType,
  FieldType,
  KindOfType,
  NameType,
  ResourcesType,
  TargetType,
  TypedRecordType,
} from "./resources.js";
import type { RuleType } from "./rule.js";
import type { kind, SubjectClassType, TaggedType } from "./subject.js";

type ActionOnType<Resources, Target> = NoInfer<ActionType<Resources, KindOfType<Target>>>;
type FieldOfType<Resources, Target> = NoInfer<FieldType<Resources, KindOfType<Target>>>;

type QuestionType<Resources, Target> = [
  action: ActionOnType<Resources, Target>,
  subject: Target,
  field?: FieldOfType<Resources, Target>,
];

/** One question of `canAll` or `canAny`: the arguments of `can`. */
export type CheckType<Resources extends ResourcesType = string> = Readonly<
  | {
      [Name in NameType<Resources>]: [
        action: ActionType<Resources, Name>,
        subject: Name | TaggedType<Name>,
        field?: FieldType<Resources, Name>,
      ];
    }[NameType<Resources>]
  | [action: string, subject: object & { readonly [kind]?: SubjectClassType }, field?: string]
>;

export type ExplanationType = {
  allowed: boolean;
  /** The rule that decided, or null when none applied. */
  rule: RuleType | null;
  reason: string | undefined;
};

/** The questions that a built permission answers, on the server and in the browser. */
export interface IPermission<Resources extends ResourcesType = string> {
  /** Whether the action is allowed on a record, or on every record of a bare type. */
  can<const Target extends TargetType<Resources>>(...question: QuestionType<Resources, Target>): boolean;
  cannot<const Target extends TargetType<Resources>>(...question: QuestionType<Resources, Target>): boolean;
  /** Whether any record of the type could pass: enough for a menu or a filtered list, never for one record. */
  canSome<const Target extends TargetType<Resources>>(...question: QuestionType<Resources, Target>): boolean;
  canAll(checks: readonly CheckType<Resources>[]): boolean;
  canAny(checks: readonly CheckType<Resources>[]): boolean;
  /** Throws a 403 with the deciding rule's reason, unless `can`. */
  ensure<const Target extends TargetType<Resources>>(...question: QuestionType<Resources, Target>): void;
  /** Throws a 403 that names each refused field of `changes`: a request body, or a list of fields. */
  ensureFields<const Target extends TargetType<Resources>>(
    action: ActionOnType<Resources, Target>,
    subject: Target,
    changes: object,
  ): void;
  /** Those of `fields` that are allowed. By default: of the record's keys and the fields that rules name. */
  permittedFields<const Target extends TargetType<Resources>>(
    action: ActionOnType<Resources, Target>,
    subject: Target,
    fields?: readonly FieldOfType<Resources, Target>[],
  ): string[];
  /** A copy of the record with only the fields on which the action (`read` by default) is allowed. */
  pick<Target extends TypedRecordType<Resources>>(
    record: Target,
    action?: ActionOnType<Resources, Target>,
  ): Partial<Omit<Target, typeof kind>>;
  pick<Target extends TypedRecordType<Resources>>(
    action: ActionOnType<Resources, Target>,
    record: Target,
  ): Partial<Omit<Target, typeof kind>>;
  /** The rules for an action and a type, strongest first. */
  rulesFor<const Target extends TargetType<Resources>>(
    action: ActionOnType<Resources, Target>,
    subject: Target,
  ): RuleType[];
  /** The answer of `can`, with the rule that gave it. */
  explain<const Target extends TargetType<Resources>>(
    ...question: QuestionType<Resources, Target>
  ): ExplanationType;
  /** The rules, for `permissionFromJSON`. Throws if one has a function condition. */
  toJSON(): PermissionJsonType;
}

/** Any permission, whatever its resources. */
export type AnyPermissionType = Record<keyof IPermission, (...parameters: never) => unknown>;

/** The steps that a route runs, in this order. Each but `build` may be async. */
export interface IPermissionSteps {
  setUserPermissions(user: unknown): unknown;
  allow(): unknown;
  forbid(): unknown;
  build(): unknown;
  check?(context: unknown): unknown;
}

/** Like `Permission`'s own steps, these chain. What they give is unchecked, since an override may be async. */
interface IChainedSteps extends IPermissionSteps {
  setUserPermissions(user: unknown): UntypedType;
  allow(): UntypedType;
  forbid(): UntypedType;
  build(): UntypedType;
}

/** A subclass of `Permission`, as a route or an app takes it. */
export type PermissionClassType = new (...dependencies: never[]) => AnyPermissionType & IChainedSteps;
