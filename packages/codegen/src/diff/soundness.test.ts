import { expect, test } from "bun:test";
import { Ajv2020 } from "ajv/dist/2020.js";
import { generateOpenApi } from "bannock/codegen";
import { changeSchema, createRandom, makeSchema, makeValue } from "../fixtures/random-schemas.js";
import { diffDocuments } from "./index.js";

const ROUNDS = 600;
const VALUES = 60;

/** Hands the kit a JSON Schema as any library would. */
function wrap(schema) {
  const give = () => structuredClone(schema);
  const standard = { version: 1, vendor: "test", validate: () => ({ issues: [{ message: "Not asked" }] }) };
  return { "~standard": { ...standard, jsonSchema: { input: give, output: give } } };
}

/** A client ignores the keys that it does not know. That can make a value fit two members of a union. */
function asClientReads(schema) {
  const text = JSON.stringify(schema, (key, value) =>
    key === "additionalProperties" && value === false ? undefined : value,
  );
  return JSON.parse(text.replaceAll('"oneOf"', '"anyOf"'));
}

/** A sender writes no key that its object does not declare, though its schema would allow one. */
function asSenderWrites(schema) {
  const close = (_, value) => {
    const declaresKeys =
      value?.type === "object" && Object.keys({ ...value.properties, ...value.patternProperties }).length > 0;
    if (!declaresKeys) return value;
    const required = Object.fromEntries((value.required ?? []).map((key) => [key, true]));
    return { additionalProperties: false, ...value, properties: { ...required, ...value.properties } };
  };
  return JSON.parse(JSON.stringify(schema, close));
}

test.each(["payload", "response"])(
  "whenever a change to a %s is called safe, ajv finds no value that it breaks",
  async (part) => {
    const random = createRandom(20);
    const ajv = new Ajv2020({ strict: false, validateSchema: false, code: { optimize: false } });
    const describe = (schema) =>
      generateOpenApi([{ name: "api.things.save", method: "POST", path: "/", [part]: wrap(schema) }]);
    const seen = { safe: 0, refused: 0, values: 0 };

    for (let round = 0; round < ROUNDS; round++) {
      const original = makeSchema(random);
      const changed = changeSchema(random, original);
      if (Bun.deepEquals(original, changed)) continue;
      const [before, after] = random.chance(0.5) ? [original, changed] : [changed, original];
      const earlier = { text: JSON.stringify(describe(before)), source: "old.json" };
      const { changes } = await diffDocuments(earlier, describe(after), () => []);
      if (changes.some(({ verdict }) => verdict !== "safe")) {
        seen.refused++;
        continue;
      }
      seen.safe++;
      const [sender, taker] = part === "payload" ? [before, after] : [after, asClientReads(before)];
      const [sends, takes] = [ajv.compile(sender), ajv.compile(taker)];
      const values = Array.from({ length: VALUES }, () => makeValue(random, sender)).filter((value) =>
        sends(value),
      );
      seen.values += values.length;
      const broken = values.filter((value) => !takes(value) && ajv.validate(asSenderWrites(sender), value));
      expect(broken.slice(0, 1), JSON.stringify({ round, before, after })).toEqual([]);
    }
    // Calling everything unsafe would pass too.
    expect(seen.safe).toBeGreaterThan(ROUNDS / 4);
    expect(seen.refused).toBeGreaterThan(ROUNDS / 8);
    expect(seen.values).toBeGreaterThan(seen.safe * 10);
  },
);
