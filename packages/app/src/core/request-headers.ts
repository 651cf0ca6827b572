import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import type { SchemaType } from "@bannock/validation";
import { compileText, describeFields } from "@bannock/validation/internal";

type FieldsType = Record<string, string | string[]>;

/**
 * Gives the validator of a route's headers. A request has many that the route does not care about, so a schema
 * that names its keys is shown only those.
 */
export function compileHeaders(
  route: RouteConfigType,
  schema: SchemaType,
  maxDepth: number,
): (headers: Headers) => unknown {
  const { names, lists, isOpen } = describeFields(schema);
  const misspelt = names.find((name) => !/^[a-z\d][a-z\d!#$%&'*+.^_`|~-]*$/.test(name));
  if (misspelt !== undefined) {
    throw invalidRoute(
      route,
      `headers has "${misspelt}"; write a header's name in lower case, such as "if-match"`,
    );
  }
  const validate = compileText(schema, { maxDepth });
  return (headers) => {
    const fields: FieldsType = {};
    for (const name of isOpen ? headers.keys() : names) {
      const text = headers.get(name);
      // In a query, `$json` and its like carry other fields. A header must not stand in for another.
      if (text === null || name.startsWith("$") || name === "__proto__") continue;
      fields[name] = lists.includes(name) ? splitList(text) : text;
    }
    return validate(fields);
  };
}

function splitList(text: string): string[] {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "");
}
