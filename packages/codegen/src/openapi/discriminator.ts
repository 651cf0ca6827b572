import type { JsonSchemaType } from "@bannock/validation/internal";

type TaggedType = { member: JsonSchemaType; tags: string[] };

/** The texts that an object's key must be one of. Empty if the key is optional, or may be anything else. */
function listTags({ properties = {}, required = [] }: JsonSchemaType, key: string): string[] {
  const schema = required.includes(key) && Object.hasOwn(properties, key) ? properties[key] : undefined;
  const values = schema?.enum ?? [schema?.const];
  return values.every((value) => typeof value === "string") ? values : [];
}

function findTag(
  members: JsonSchemaType[],
  follow: (schema: JsonSchemaType) => JsonSchemaType,
): { key: string; tagged: TaggedType[] } | undefined {
  for (const key of follow(members[0] ?? {}).required ?? []) {
    const tagged = members.map((member) => ({ member, tags: listTags(follow(member), key) }));
    const all = tagged.flatMap(({ tags }) => tags);
    if (tagged.every(({ tags }) => tags.length > 0) && new Set(all).size === all.length) {
      return { key, tagged };
    }
  }
  return undefined;
}

/**
 * Gives a union of objects a `discriminator`, if the text of one key tells them apart. OpenAPI maps tags only to
 * named schemas, so `name` is asked for a reference to each member that has none.
 */
export function discriminate(
  schema: JsonSchemaType,
  follow: (schema: JsonSchemaType) => JsonSchemaType,
  name: (member: JsonSchemaType, tag: string) => string,
): JsonSchemaType {
  const { oneOf, anyOf, ...rest } = schema;
  const members = oneOf ?? anyOf ?? [];
  const objects = members.filter((member) => follow(member).type === "object");
  const others = members.filter((member) => !objects.includes(member));
  const found = objects.length > 1 && !(oneOf && anyOf) ? findTag(objects, follow) : undefined;
  if (!found) return schema;

  const references = found.tagged.map(({ member, tags }) => member.$ref ?? name(member, tags.join(".")));
  const mapping = found.tagged.flatMap(({ tags }, index) => tags.map((tag) => [tag, references[index]]));
  const union = {
    oneOf: found.tagged.map(({ member }, index) => (member.$ref ? member : { $ref: references[index] })),
    discriminator: { propertyName: found.key, mapping: Object.fromEntries(mapping) },
  };
  if (others.length === 0) return { ...rest, ...union };
  return { ...rest, [oneOf ? "oneOf" : "anyOf"]: [union, ...others] };
}
