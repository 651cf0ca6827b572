import { serialize } from "node:v8";
import type { RuleType } from "@bannock/permission";
import { failClosed, IdList } from "@bannock/permission/internal";
import type { ParsedPolicyType } from "./policy.js";
import { joinRemainders, type RemainderType, reduce, type ScopesType } from "./reduce.js";
import type { RecordGroupType } from "./snapshot.js";
import type { AttributesType } from "./stores/store.js";

/** Every attribute that the policies of one request can use. */
export type FactsType = {
  user: AttributesType;
  environment: AttributesType;
  action(name: string): AttributesType;
  resource(name: string): AttributesType;
  records(name: string): readonly RecordGroupType[];
};

export function uses(policy: ParsedPolicyType, scope: string): boolean {
  return policy.mentions.some(({ attribute }) => attribute.startsWith(`${scope}.`));
}

/** Records with attributes of their own become lists of ids, so that the rule still gives SQL and JSON. */
function reduceForRecords(
  policy: ParsedPolicyType,
  scopes: ScopesType,
  groups: readonly RecordGroupType[],
): RemainderType {
  const reduceWith = (attributes: AttributesType): RemainderType =>
    reduce(
      policy.tree,
      { ...scopes, resource: { ...scopes.resource, ...attributes } },
      policy.effect === "deny",
    );
  const usual = reduceWith({});
  const byRemainder = new Map<string, { remainder: RemainderType; ids: (string | number)[] }>();
  for (const { attributes, ids } of groups) {
    const remainder = reduceWith(attributes);
    if (Bun.deepEquals(remainder, usual)) continue;
    // Unlike JSON, this keeps dates, patterns and bigints apart.
    const key = serialize(remainder).toString("latin1");
    const alike = byRemainder.get(key);
    if (alike) {
      alike.ids.push(...ids);
    } else {
      byRemainder.set(key, { remainder, ids: [...ids] });
    }
  }
  const exceptions = [...byRemainder.values()];
  if (exceptions.length === 0) return usual;
  return joinRemainders("$or", [
    joinRemainders("$and", [{ id: { $nin: IdList.from(exceptions.flatMap(({ ids }) => ids)) } }, usual]),
    ...exceptions.map(({ ids, remainder }) =>
      joinRemainders("$and", [{ id: { $in: IdList.from(ids) } }, remainder]),
    ),
  ]);
}

/** The rules that one policy gives for one request. */
export function compilePolicy(policy: ParsedPolicyType, facts: FactsType): RuleType[] {
  const [byAction, byResource] = [uses(policy, "action"), uses(policy, "resource")];
  const split = (names: readonly string[], apart: boolean): [string, ...string[]][] =>
    apart ? names.map((name) => [name]) : [[...names] as [string]];
  return split(policy.actions, byAction).flatMap((action) =>
    split(policy.subjects, byResource).flatMap((subject): RuleType[] => {
      const { user, environment } = facts;
      const scopes = {
        user,
        environment,
        action: facts.action(action[0]),
        resource: facts.resource(subject[0]),
      };
      const remainder = reduceForRecords(policy, scopes, byResource ? facts.records(subject[0]) : []);
      if (remainder === false) return [];
      const rule: RuleType = { action, subject, inverted: policy.effect === "deny" };
      if (remainder !== true) rule.conditions = remainder;
      if (policy.fields) rule.fields = [...policy.fields];
      if (policy.reason) rule.reason = policy.reason;
      return policy.flaws.length > 0 ? failClosed(rule) : [rule];
    }),
  );
}
