import { isPlainObject } from "@bannock/common/objects";
import { findDeadFields, hasStar, isFieldList } from "@bannock/permission/internal";
import {
  type FindingsType,
  type FlawType,
  type MentionType,
  type NodeType,
  parseConditions,
} from "./condition.js";
import { invalid } from "./exception.js";
import { copyJsonObject } from "./json.js";

/** A rule as JSON. */
export type PolicyType = {
  id: string;
  /** A group that can be asked for by name. */
  set?: string;
  effect: "allow" | "deny";
  actions: readonly string[];
  subject: string | readonly string[];
  fields?: readonly string[];
  reason?: string;
  /** For operators only. */
  description?: string;
  /** The higher wins, and at a tie a deny. Defaults to 0. */
  priority?: number;
  /** Tests on `record`, `user`, `action`, `resource` and `environment`, joined by `$and`, `$or`, `$nor`, `$not`. */
  conditions?: Record<string, unknown>;
};

export type ParsedPolicyType = PolicyType & {
  subjects: readonly string[];
  tree: NodeType;
  mentions: MentionType[];
  /** Empty, unless the policy was stored before such flaws were refused. */
  flaws: FlawType[];
};

const keys = [
  "id",
  "set",
  "effect",
  "actions",
  "subject",
  "fields",
  "reason",
  "description",
  "priority",
  "conditions",
];

function checkNames(value: unknown, at: string): void {
  if (!Array.isArray(value) || value.length === 0) {
    throw invalid(at, "it must be a list of one or more names");
  }
  for (const [index, name] of value.entries()) checkName(name, `${at}.${index}`);
}

function checkName(value: unknown, at: string): void {
  if (typeof value !== "string" || !/^[^\p{C}\s]([^\p{C}]{0,126}[^\p{C}\s])?$/u.test(value)) {
    throw invalid(at, "it must be text of 1 to 128 characters, with no space around it");
  }
}

function checkShape(policy: Record<string, unknown>): asserts policy is PolicyType {
  for (const key in policy) {
    if (!keys.includes(key)) throw invalid(key, `unknown key. A policy has ${keys.join(", ")}`);
  }
  checkName(policy.id, "id");
  if ("set" in policy) checkName(policy.set, "set");
  if (policy.effect !== "allow" && policy.effect !== "deny") {
    throw invalid("effect", 'it must be "allow" or "deny"');
  }
  checkNames(policy.actions, "actions");
  (Array.isArray(policy.subject) ? checkNames : checkName)(policy.subject, "subject");
  if ("fields" in policy) {
    checkNames(policy.fields, "fields");
    if (!isFieldList(policy.fields)) throw invalid("fields", "* can only be the last segment of a path");
  }
  for (const key of ["reason", "description"]) {
    if (key in policy && typeof policy[key] !== "string") throw invalid(key, "it must be text");
  }
  if ("priority" in policy && typeof policy.priority !== "number") {
    throw invalid("priority", "it must be a number");
  }
}

function withoutUnset(input: unknown): unknown {
  // Dropping an undefined `conditions` or `fields` would widen the policy, so those stay, to be refused.
  const isUnset = ([key, value]: [string, unknown]): boolean =>
    value === undefined && ["set", "reason", "description", "priority"].includes(key);
  return isPlainObject(input)
    ? Object.fromEntries(Object.entries(input).filter((entry) => !isUnset(entry)))
    : input;
}

function findOutlineFlaws({ effect, actions, subject, fields }: PolicyType): FlawType[] {
  const flaws: FlawType[] = [];
  if (hasStar(actions)) {
    flaws.push({ at: "actions", cause: '* is no wildcard. Use "manage" for every action' });
  }
  if (hasStar(subject)) flaws.push({ at: "subject", cause: '* is no wildcard. Use "all" for every subject' });
  const cause = findDeadFields({ fields: fields && [...fields], inverted: effect === "deny" });
  if (cause) flaws.push({ at: "fields", cause });
  return flaws;
}

/** Reads a policy from a store. One that can never bind still opens, with its `flaws`, and fails closed. */
export function parseStoredPolicy(input: unknown): { json: PolicyType; parsed: ParsedPolicyType } {
  const json = copyJsonObject(withoutUnset(input), "policy");
  checkShape(json);
  const findings: FindingsType = { mentions: [], flaws: findOutlineFlaws(json) };
  const tree = parseConditions("conditions" in json ? json.conditions : {}, findings);
  const subjects = [json.subject].flat();
  // A rule is for one action and one subject, or for all alike: it cannot tell apart what a wildcard covers.
  for (const { attribute, at } of findings.mentions) {
    if (attribute.startsWith("action.") && json.actions.includes("manage")) {
      throw invalid(at, 'a policy that tests the action must list its actions, not "manage"');
    }
    if (attribute.startsWith("resource.") && subjects.includes("all")) {
      throw invalid(at, 'a policy that tests the resource must list its subjects, not "all"');
    }
  }
  const parsed = { ...json, subjects, tree, ...findings };
  if (json.effect === "deny" && hasStar(json.actions)) parsed.actions = ["manage"];
  if (json.effect === "deny" && hasStar(subjects)) parsed.subjects = ["all"];
  return { json, parsed };
}

/** Reads a policy that is being written. */
export function parsePolicy(input: unknown): ReturnType<typeof parseStoredPolicy> {
  const result = parseStoredPolicy(input);
  const [flaw] = result.parsed.flaws;
  if (flaw) throw invalid(flaw.at, flaw.cause);
  return result;
}

/** The top-level attributes of one scope that `policies` test or refer to. */
export function namesUsed(policies: ParsedPolicyType[], scope: string): Set<string> {
  const names = new Set<string>();
  for (const { attribute } of policies.flatMap(({ mentions }) => mentions)) {
    if (attribute.startsWith(`${scope}.`)) names.add(attribute.split(".")[1] as string);
  }
  return names;
}

/**
 * Gives a copy of a well-formed policy, or throws a 422 with the path and the cause.
 *
 * @example
 * const policy = validatePolicy(await Bun.file("policy.json").json());
 */
export function validatePolicy(input: unknown): PolicyType {
  return parsePolicy(input).json;
}
