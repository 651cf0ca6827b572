import type { JsonSchemaType } from "@bannock/validation/internal";
import { definitionName, mapSchema, type NodeType } from "../model/schema.js";
import { pascalCase } from "../typescript/syntax.js";
import { discriminate } from "./discriminator.js";

function referenceTo(name: string): string {
  return `#/components/schemas/${name}`;
}

/** The document's named schemas. */
export class Components {
  readonly schemas = new Map<string, JsonSchemaType>();
  readonly #namesOf = new Map<NodeType["definitions"], Map<string, string>>();

  #reserve(wanted: string): string {
    const stem = pascalCase(wanted).replace(/\W/g, "_");
    let name = stem;
    for (let number = 2; this.schemas.has(name); number++) name = stem + number;
    this.schemas.set(name, {});
    return name;
  }

  /** The schema of `node`, with the definitions that it refers to moved here under names that start with `stem`. */
  embed({ schema, definitions }: NodeType, stem: string): JsonSchemaType {
    const names = this.#namesOf.get(definitions) ?? new Map<string, string>();
    this.#namesOf.set(definitions, names);
    // An `$id` would change what the references below it are relative to.
    return mapSchema(schema, ({ $id, ...child }) => {
      if (!child.$ref) return child;
      const definition = definitionName(child.$ref);
      if (!names.has(definition)) {
        const name = this.#reserve(`${stem}.${definition}`);
        names.set(definition, name);
        this.schemas.set(name, this.embed({ schema: definitions[definition] ?? {}, definitions }, stem));
      }
      return { ...child, $ref: referenceTo(names.get(definition) as string) };
    });
  }

  /** Names the schema of `node`, and gives a reference to it. */
  add(node: NodeType, wanted: string): JsonSchemaType {
    const name = this.#reserve(wanted);
    this.schemas.set(name, this.embed(node, wanted));
    return { $ref: referenceTo(name) };
  }

  /** Marks every tagged union. Call it last, when each reference can be followed. */
  addDiscriminators(): void {
    const follow = (schema: JsonSchemaType): JsonSchemaType =>
      this.schemas.get(schema.$ref?.replace(referenceTo(""), "") ?? "") ?? schema;
    for (const [owner, schema] of [...this.schemas]) {
      const nameMember = (member: JsonSchemaType, tag: string): string => {
        const name = this.#reserve(`${owner}.${tag}`);
        this.schemas.set(name, member);
        return referenceTo(name);
      };
      this.schemas.set(
        owner,
        mapSchema(schema, (child) => discriminate(child, follow, nameMember)),
      );
    }
  }
}
