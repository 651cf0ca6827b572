import { buildPermission } from "@bannock/permission/internal";
import { compilePolicy, type FactsType } from "./compile.js";
import type { ParsedPolicyType } from "./policy.js";
import type { DecisionType, TargetType } from "./types.js";

export type VerdictType = Omit<DecisionType, "processingTimeMs">;

export function denial(reason: string): VerdictType {
  return { decision: "deny", reason, appliedPolicies: [] };
}

export function notApplicable(): VerdictType {
  return { decision: "not_applicable", reason: "No policy applies", appliedPolicies: [] };
}

/**
 * Gives a function that decides one question. Each policy is a permission of its own, so that all which match
 * can be listed; the strongest decides, as it does among the rules of `rulesFor`.
 */
export function judgeWith(
  policies: ParsedPolicyType[],
  facts: FactsType,
): (action: string, subject: TargetType, field?: string) => VerdictType {
  const strongestFirst = policies.toReversed().map((policy) => ({
    policy,
    permission: buildPermission(compilePolicy(policy, facts)),
  }));
  return (action, subject, field) => {
    const applied: ParsedPolicyType[] = [];
    for (const { policy, permission } of strongestFirst) {
      try {
        if (permission.explain<string>(action, subject as string, field).rule) applied.push(policy);
      } catch (error) {
        // A policy below the deciding one cannot change the answer.
        if (applied.length === 0) throw error;
      }
    }
    const [deciding] = applied;
    if (!deciding) return notApplicable();
    const allows = deciding.effect === "allow";
    return {
      decision: allows ? "permit" : "deny",
      reason: deciding.reason || `${allows ? "Allowed" : "Denied"} by the policy "${deciding.id}"`,
      appliedPolicies: applied.map(({ id }) => id),
    };
  };
}
