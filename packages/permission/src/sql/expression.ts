/** A value that the database gets apart from the text. */
export class Parameter {
  constructor(readonly value: unknown) {}
}

/** Parts with text around them. `texts` is a constant of the source, so its identity stands for its content. */
export class Template {
  constructor(
    readonly texts: readonly string[],
    readonly parts: readonly ExpressionType[],
  ) {}
}

/** Parts with a constant separator between them. */
class Sequence {
  constructor(
    readonly separator: string,
    readonly parts: readonly ExpressionType[],
  ) {}
}

/** A tree of SQL. A string in it is SQL text, so a rule's value only ever enters through `bind`. */
export type ExpressionType = string | Parameter | Template | Sequence;

/** A condition, or an answer that is known without asking the database. */
export type TestType = ExpressionType | boolean;

export function expression(texts: TemplateStringsArray, ...parts: ExpressionType[]): ExpressionType {
  return new Template(texts, parts);
}

export function bind(value: unknown): ExpressionType {
  return new Parameter(value);
}

export function join(parts: ExpressionType[], separator: string): ExpressionType {
  return parts.length === 1 ? (parts[0] as ExpressionType) : new Sequence(separator, parts);
}

export function written(test: TestType): ExpressionType {
  if (typeof test !== "boolean") return test;
  return test ? "(1 = 1)" : "(1 = 0)";
}

/** Only for a test that is never NULL. */
export function negate(test: TestType): TestType {
  return typeof test === "boolean" ? !test : expression`not (${test})`;
}

// SQLite counts a chain of n terms as n levels deep, and stops at 1,000.
const LONGEST_CHAIN = 64;

function chain(terms: ExpressionType[], separator: string): ExpressionType {
  if (terms.length <= LONGEST_CHAIN) return expression`(${join(terms, separator)})`;
  const halves = [terms.slice(0, terms.length / 2), terms.slice(terms.length / 2)];
  return chain(
    halves.map((half) => chain(half, separator)),
    separator,
  );
}

function combine(tests: TestType[], decisive: boolean, separator: string): TestType {
  let open = 0;
  let only: TestType = !decisive;
  for (const test of tests) {
    if (test === decisive) return decisive;
    if (typeof test === "boolean") continue;
    open++;
    only = test;
  }
  if (open < 2) return only;
  const terms = open === tests.length ? tests : tests.filter((test) => typeof test !== "boolean");
  return chain(terms as ExpressionType[], separator);
}

export function allOf(tests: TestType[]): TestType {
  return combine(tests, false, " and ");
}

export function anyOf(tests: TestType[]): TestType {
  return combine(tests, true, " or ");
}
