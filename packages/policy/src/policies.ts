import type { PermissionUserType, RuleType } from "@bannock/permission";
import { hasId, kindOf } from "@bannock/permission/internal";
import { compilePolicy } from "./compile.js";
import { environmentKeys } from "./environment.js";
import { invalid, misused } from "./exception.js";
import { FactFinder } from "./facts.js";
import { type AttributeOwnerType, isStorableName, ownerOf, validateAttributes } from "./owner.js";
import { type ParsedPolicyType, type PolicyType, parsePolicy } from "./policy.js";
import { maxOwners, maxPolicies, selectPolicies } from "./snapshot.js";
import type { AttributesType, AuditEntryType, AuditQueryType, IPolicyStore } from "./stores/store.js";
import type { DecisionType, PoliciesOptionsType, PolicyRequestType, TargetType } from "./types.js";
import { denial, judgeWith, type VerdictType } from "./verdict.js";

type QuestionType<User extends PermissionUserType> = PolicyRequestType<User> & {
  action: string;
  field?: string;
};

const maxSubjects = 10_000;

function checkUser({ user }: PolicyRequestType): void {
  if (user != null && !hasId(user)) {
    throw misused("A user needs an id, as text or a number. Pass null for a guest");
  }
}

function inSet(policies: ParsedPolicyType[], set: string | undefined): ParsedPolicyType[] {
  return policies.filter((policy) => set === undefined || policy.set === undefined || policy.set === set);
}

/**
 * Rules that live in a store, and decisions by them.
 *
 * @example
 * const policies = new Policies({ store: new SqlPolicyStore(sql) });
 * await policies.save({ id: "read", effect: "allow", actions: ["read"], subject: "Document" });
 * const { decision } = await policies.decide({ user, action: "read", subject: subject("Document", row) });
 */
export class Policies<User extends PermissionUserType = PermissionUserType> {
  readonly #store: IPolicyStore;
  readonly #finder: FactFinder;
  readonly #audit: boolean;
  readonly #report: (error: unknown) => void;

  constructor(options: PoliciesOptionsType<User>) {
    if (!options?.store) {
      throw misused("Policies needs a store, such as new SqlPolicyStore(sql) or new MemoryPolicyStore()");
    }
    this.#store = options.store;
    this.#audit = options.audit ?? false;
    this.#report = options.onError ?? ((error) => console.error(error));
    this.#finder = new FactFinder(options, this.#report);
  }

  /** Adds a policy, or replaces the one with its id. A malformed one is refused with its path and cause. */
  async save(policy: PolicyType): Promise<void> {
    const { json, parsed } = parsePolicy(policy);
    for (const { attribute, at } of parsed.mentions) {
      const [scope, name = ""] = attribute.split(".");
      if (
        scope === "environment" &&
        !environmentKeys.includes(name) &&
        !this.#finder.providers.has(scope, name)
      ) {
        throw invalid(
          at,
          `the environment has ${environmentKeys.join(", ")} and what providers compute, not "${name}"`,
        );
      }
    }
    // A broken store must stay repairable, so one that cannot be listed is not counted.
    const others = (await this.list().catch(() => [])).filter((other) => other?.id !== json.id);
    if (others.length >= maxPolicies) throw invalid("", `a store holds at most ${maxPolicies} policies`);
    await this.#change(() => this.#store.savePolicy(json));
  }

  /** Resolves to whether there was such a policy. */
  async delete(id: string): Promise<boolean> {
    // Not only valid ids: a row written by hand under another must be removable.
    return typeof id === "string" && isStorableName(id) && this.#change(() => this.#store.deletePolicy(id));
  }

  /** The policies as the store has them now. */
  list(): Promise<PolicyType[]> {
    return this.#finder.reach(() => this.#store.listPolicies());
  }

  /** Replaces an owner's stored attributes. `null` removes them. */
  async setAttributes(owner: AttributeOwnerType, attributes: AttributesType | null): Promise<void> {
    const key = ownerOf(owner);
    const valid = attributes === null ? null : validateAttributes(key, attributes);
    if (valid && key.kind !== "user" && !(await this.#finder.reach(() => this.#store.getAttributes(key)))) {
      const count = await this.#finder.reach(() => this.#store.countSharedAttributes());
      if (count >= maxOwners) {
        throw invalid("", `at most ${maxOwners} owners other than users can have them`, "attributes");
      }
    }
    await this.#change(() => this.#store.setAttributes(key, valid));
  }

  async getAttributes(owner: AttributeOwnerType): Promise<AttributesType> {
    const key = ownerOf(owner);
    return (await this.#finder.reach(() => this.#store.getAttributes(key))) ?? {};
  }

  /** Forgets all that this node has cached, computed attributes too. */
  refresh(): void {
    this.#finder.forgetStored();
    this.#finder.providers.clear();
  }

  /**
   * The policies as one user's rules, for `this.ability.add()`. Rejects with a 503 if the store cannot be read.
   */
  async rulesFor(request: PolicyRequestType<User>): Promise<RuleType[]> {
    checkUser(request);
    const snapshot = await this.#finder.snapshot();
    const policies = inSet(snapshot.policies, request.set);
    const facts = await this.#finder.factsFor(request, snapshot, policies);
    return policies.flatMap((policy) => compilePolicy(policy, facts));
  }

  /** Decides one question. A failure of the store or of a rule is a deny, and goes to `onError`. */
  async decide(question: QuestionType<User> & { subject: TargetType }): Promise<DecisionType> {
    return (await this.decideMany({ ...question, subjects: [question.subject] }))[0] as DecisionType;
  }

  /** Decides for up to 10,000 records, in their order, with as many reads as one decision takes. */
  async decideMany(
    question: QuestionType<User> & { subjects: readonly TargetType[] },
  ): Promise<DecisionType[]> {
    const started = performance.now();
    const { action, subjects, field } = question;
    checkUser(question);
    if (typeof action !== "string" || !action) throw misused("A decision needs an action");
    if (!Array.isArray(subjects) || subjects.length > maxSubjects) {
      throw misused(`subjects must be a list of at most ${maxSubjects} records`);
    }
    const types = subjects
      .map(kindOf)
      .map((type) => (typeof type === "string" ? type : (type.modelName ?? type.name)));

    let verdicts = await this.#judge(question);
    if (this.#audit && subjects.length > 0) {
      const shared = { time: new Date(), userId: question.user ? String(question.user.id) : null, action };
      const entries = verdicts.map((verdict, at): AuditEntryType => {
        const id = typeof subjects[at] === "object" ? subjects[at].id : null;
        const recordId = id == null ? null : String(id);
        return { ...shared, subject: types[at] as string, recordId, field: field ?? null, ...verdict };
      });
      try {
        await this.#finder.reach(() => this.#store.appendAudit(entries));
      } catch (error) {
        this.#report(error);
        verdicts = verdicts.map((verdict) =>
          verdict.decision === "permit" ? denial("The decision could not be recorded") : verdict,
        );
      }
    }
    const processingTimeMs = performance.now() - started;
    return verdicts.map((verdict) => ({ ...verdict, processingTimeMs }));
  }

  /** Recorded decisions, newest first. `limit` is 100 by default and at most 10,000. */
  async readAudit({
    userId,
    limit = 100,
  }: {
    userId?: string | number;
    limit?: number;
  } = {}): Promise<AuditEntryType[]> {
    if (!Number.isInteger(limit) || limit < 1 || limit > maxSubjects) {
      throw misused(`limit is from 1 to ${maxSubjects}`);
    }
    const query: AuditQueryType = { userId: userId === undefined ? undefined : String(userId), limit };
    return this.#finder.reach(() => this.#store.readAudit(query));
  }

  /** Deletes the decisions recorded before a time, and resolves to their number. */
  async pruneAudit(before: Date): Promise<number> {
    if (!(before instanceof Date) || Number.isNaN(+before)) throw misused("pruneAudit needs a Date");
    return this.#store.pruneAudit(before);
  }

  async #judge(question: QuestionType<User> & { subjects: readonly TargetType[] }): Promise<VerdictType[]> {
    const { action, subjects, field } = question;
    let judge: ReturnType<typeof judgeWith>;
    try {
      const snapshot = await this.#finder.snapshot();
      const policies = inSet(selectPolicies(snapshot, subjects.map(kindOf)), question.set).filter(
        ({ actions }) => actions.includes(action) || actions.includes("manage"),
      );
      judge = judgeWith(policies, await this.#finder.factsFor(question, snapshot, policies));
    } catch (error) {
      this.#report(error);
      return subjects.map(() => denial("The policies could not be read"));
    }
    const errors: unknown[] = [];
    const verdicts = subjects.map((subject) => {
      try {
        return judge(action, subject, field);
      } catch (error) {
        errors.push(error);
        return denial("A policy could not be evaluated");
      }
    });
    if (errors.length > 0) this.#report(errors[0]);
    return verdicts;
  }

  async #change<Result>(write: () => Promise<Result>): Promise<Result> {
    try {
      return await this.#finder.reach(write);
    } finally {
      this.#finder.forgetStored();
    }
  }
}
