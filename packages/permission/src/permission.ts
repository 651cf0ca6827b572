// A permission is in one of three states.
//
// - Writing: rules are appended through `ability`, and a question throws. It starts so.
// - Built: `build()` has put the rules in order, and questions are answered. One more rule makes it writing again.
// - Shared: a container hands this very instance to everyone, which it may only once it is built. One more rule
//   throws, since it would hold for every user.
//
// A route fills a new one by calling its "steps" in order: `setUserPermissions`, `allow`, `forbid`, and then `build`.
// The questions themselves are in `Checker`, which a browser uses without this class.
import { createBuilder, type IAbilityBuilder } from "./builder.js";
import { Checker } from "./checker.js";
import { mistake, type PermissionException } from "./exception.js";
import { createRuleFinder } from "./find-rules.js";
import { encodeRules, type PermissionJsonType } from "./json.js";
import type { ResourcesType } from "./resources.js";
import type { RuleType } from "./rule.js";
import { RuleIndex } from "./rule-index.js";
import { isClass, type SubjectClassType } from "./subject.js";
import type { IPermission } from "./types.js";

/** How rules that disagree combine. */
export type CombiningType = "later-wins" | "deny-wins";

/** The last rule that matches decides, so `"deny-wins"` only has to move the denies to the end. */
function orderWeakestFirst(rules: RuleType[], combining: CombiningType): RuleType[] {
  if (combining === "later-wins") return rules;
  if (combining !== "deny-wins") {
    throw mistake("E_PERMISSION_RULE", `combining is "later-wins" or "deny-wins", not "${combining}"`);
  }
  const allows = rules.filter((rule) => !rule.inverted);
  const denies = rules.filter((rule) => rule.inverted);
  return [...allows, ...denies];
}

function sharedMistake(permission: object): PermissionException {
  return mistake(
    "E_PERMISSION_SHARED",
    `One instance of ${permission.constructor.name} is kept by the container, so all users would share its ` +
      "rules. Register the class instead, or write every rule and call build() first",
  );
}

/** Set by `Permission`, since only code inside the class can read its private list. */
let readWrittenRules: (permission: object) => RuleType[];

/** The distinct classes that a permission's rules name as subjects. One from JSON has none. */
export function classesIn(permission: object): SubjectClassType[] {
  const subjects = readWrittenRules(permission).flatMap((rule) => rule.subject);
  return [...new Set(subjects)].filter(isClass);
}

/** `Checker`, with the typed questions of `IPermission` in place of its own loose ones. */
const TypedChecker = Checker as unknown as new <Resources extends ResourcesType>(
  getIndex: () => RuleIndex,
) => IPermission<Resources>;

/**
 * One user's rules. A subclass writes them in `setUserPermissions`, `allow` and `forbid`, and guards a route
 * with `check(context)`.
 *
 * @example
 * class ArticlePermission extends Permission<"Article"> {
 *   override allow() {
 *     this.ability.can("read", "Article", { published: true });
 *     return this;
 *   }
 * }
 * new ArticlePermission().allow().build().can("read", subject("Article", row));
 */
export class Permission<Resources extends ResourcesType = string> extends TypedChecker<Resources> {
  /** Set it to `"deny-wins"` to make any matching deny final, wherever it stands. */
  readonly combining: CombiningType = "later-wins";

  readonly ability: IAbilityBuilder<Resources> = createBuilder((rule) => this.#append(rule));

  readonly #written: RuleType[] = [];
  /** Undefined while writing. */
  #index: RuleIndex | undefined;
  #isShared = false;

  static {
    readWrittenRules = (permission) => (#written in permission ? permission.#written : []);
    // The container knows a permission by this method, and calls it before it hands one instance to everyone.
    Object.defineProperty(Permission.prototype, Symbol.for("bannock.permission.share"), {
      value(this: Permission): void {
        this.#isShared = true;
        if (!this.#index) throw sharedMistake(this);
      },
    });
  }

  constructor() {
    super(() => this.#requireIndex());
  }

  // Each step's signature stands twice on purpose. TypeScript compares an override with an overloaded method
  // loosely, so an override may be async or return nothing, while a step that is not overridden still chains.

  /** The first step: rules that depend on who asks. `user` is null for a guest. */
  setUserPermissions<Result = this>(user: unknown): NoInfer<Result>;
  setUserPermissions<Result = this>(user: unknown): NoInfer<Result>;
  setUserPermissions(): this {
    return this;
  }

  /** The second step: what anyone may do. */
  allow<Result = this>(): NoInfer<Result>;
  allow<Result = this>(): NoInfer<Result>;
  allow(): this {
    return this;
  }

  /** The last step, so its denies hold for admins too. */
  forbid<Result = this>(): NoInfer<Result>;
  forbid<Result = this>(): NoInfer<Result>;
  forbid(): this {
    return this;
  }

  /** Fixes the rules written so far. Questions throw until then, and again after a further rule. */
  build(): this {
    const rules = orderWeakestFirst(this.#written, this.combining);
    this.#index = new RuleIndex(rules, createRuleFinder(rules));
    return this;
  }

  /** The rules, for `permissionFromJSON`. Throws if one has a function condition. */
  override toJSON(): PermissionJsonType {
    return encodeRules(this.#requireIndex().rules);
  }

  #append(rule: RuleType): void {
    if (this.#isShared) throw sharedMistake(this);
    this.#written.push(rule);
    this.#index = undefined;
  }

  #requireIndex(): RuleIndex {
    if (this.#index) return this.#index;
    throw mistake("E_PERMISSION_NOT_BUILT", "Call build() after the last rule and before the first question");
  }
}

/** `rules` are weakest first. */
export function buildPermission(rules: RuleType[]): IPermission {
  const permission = new Permission();
  permission.ability.add(rules);
  return permission.build();
}
