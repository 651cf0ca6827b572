import { aliasesIn } from "./aliases.js";
import { createBuilder, type IAbilityBuilder } from "./builder.js";
import { Checker } from "./checker.js";
import { fail } from "./exception.js";
import { encodeRules, type PermissionJsonType } from "./json.js";
import type { ResourcesType } from "./resources.js";
import type { RuleType } from "./rule.js";
import { RuleIndex } from "./rule-index.js";
import { isClass, type SubjectClassType } from "./subject.js";
import type { IPermission } from "./types.js";

/** How rules that disagree combine. */
export type CombiningType = "later-wins" | "deny-wins";

function notBuilt(): never {
  return fail("NOT_BUILT", "Call build() after the last rule and before the first question");
}

/** Weakest first. */
function inOrder(rules: RuleType[], combining: CombiningType): RuleType[] {
  if (combining === "later-wins") return rules;
  if (combining === "deny-wins")
    return [...rules].sort((left, right) => +!!left.inverted - +!!right.inverted);
  return fail("RULE", `combining is "later-wins" or "deny-wins", not "${combining}"`);
}

function namesClass({ subject }: RuleType): boolean {
  return Array.isArray(subject) ? subject.some(isClass) : isClass(subject);
}

let rulesWrittenIn: (permission: object) => RuleType[];

/** The distinct classes that a permission's rules name as subjects. One from JSON has none. */
export function classesIn(permission: object): SubjectClassType[] {
  return [...new Set(rulesWrittenIn(permission).flatMap((rule) => rule.subject))].filter(isClass);
}

const TypedChecker = Checker as unknown as new <Resources extends ResourcesType>(
  index: () => RuleIndex,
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

  readonly ability: IAbilityBuilder<Resources> = createBuilder((rule) => {
    this.#written.push(rule);
    this.#built = undefined;
  });

  readonly #written: RuleType[] = [];
  #built: RuleIndex | undefined;

  static {
    rulesWrittenIn = (permission) => (#written in permission ? permission.#written : []);
  }

  constructor() {
    super(() => this.#built ?? notBuilt());
  }

  // Each step is declared twice: TypeScript then lets an override be async, while the default still chains.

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
    const rules = inOrder(this.#written, this.combining);
    this.#built = new RuleIndex(rules, aliasesIn, rules.some(namesClass));
    return this;
  }

  /** The rules, for `permissionFromJSON`. Throws if one has a function condition. */
  override toJSON(): PermissionJsonType {
    return encodeRules((this.#built ?? notBuilt()).rules);
  }
}
