import type { SQL } from "bun";

type ParameterType = { value: unknown };

/** SQL text and parameters, kept apart until the end so that no value ever becomes text. */
export type ExpressionType = readonly (string | ParameterType)[];

/** An expression that is never NULL, or an answer that is known without asking the database. */
export type TestType = ExpressionType | boolean;

/** Joins SQL text with other expressions. Values go through `bind`. */
export function expression(texts: TemplateStringsArray, ...parts: ExpressionType[]): ExpressionType {
  return texts.flatMap((text, at) => [text, ...(parts[at] ?? [])]);
}

export function bind(value: unknown): ExpressionType {
  return [{ value }];
}

export function join(parts: ExpressionType[], separator: string): ExpressionType {
  return parts.flatMap((part, at) => (at === 0 ? part : [separator, ...part]));
}

export function written(test: TestType): ExpressionType {
  return typeof test === "boolean" ? [test ? "(1 = 1)" : "(1 = 0)"] : test;
}

function combine(tests: TestType[], decisive: boolean, separator: string): TestType {
  if (tests.includes(decisive)) return decisive;
  const open = tests.filter((test) => typeof test !== "boolean");
  // SQLite counts a chain of n terms as n levels deep, and stops at 1,000.
  if (open.length > 64) {
    const halves = [open.slice(0, open.length / 2), open.slice(open.length / 2)];
    return combine(
      halves.map((half) => combine(half, decisive, separator)),
      decisive,
      separator,
    );
  }
  return open.length > 1 ? expression`(${join(open, separator)})` : (open[0] ?? !decisive);
}

export function allOf(tests: TestType[]): TestType {
  return combine(tests, false, " and ");
}

export function anyOf(tests: TestType[]): TestType {
  return combine(tests, true, " or ");
}

export function toFragment(sql: SQL, test: TestType): SQL.Query<unknown> {
  const texts = ["("];
  const values: unknown[] = [];
  for (const part of [...written(test), ")"]) {
    if (typeof part === "string") texts[texts.length - 1] += part;
    else {
      values.push(part.value);
      texts.push("");
    }
  }
  return sql(
    Object.defineProperty(texts, "raw", { value: [...texts] }) as unknown as TemplateStringsArray,
    ...values,
  );
}
