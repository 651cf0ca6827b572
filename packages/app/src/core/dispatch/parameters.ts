import { parameterKeys, segmentsOf } from "@bannock/routing/internal";

export type ParametersType = Record<string, string>;

/** The parameters of `pattern`, from decoded segments that are known to match it. */
export function parametersFrom(pattern: string, segments: readonly string[]): ParametersType {
  const parameters: ParametersType = {};
  for (const [index, part] of segmentsOf(pattern).entries()) {
    if (part === "*") parameters["*"] = segments.slice(index).join("/");
    else if (part.startsWith(":")) parameters[part.slice(1)] = segments[index] as string;
  }
  return parameters;
}

function sourceOf(part: string): string {
  if (part === "*") return "([^?#%]*)";
  return part.startsWith(":") ? "([^/?#%]+)" : RegExp.escape(part);
}

/** Reads the parameters of `pattern` from a URL, or gives undefined if its path differs or has escapes. */
export function parameterScanner(pattern: string): (url: string) => ParametersType | undefined {
  const names = parameterKeys(pattern);
  const path = segmentsOf(pattern).map(sourceOf).join("/");
  const expression = new RegExp(`^(?:https?://[^/]*)?/${path}(?:[?#]|$)`);
  return (url) => {
    const match = expression.exec(url);
    if (!match) return undefined;
    const parameters: ParametersType = {};
    for (let index = 0; index < names.length; index++) {
      parameters[names[index] as string] = match[index + 1] as string;
    }
    return parameters;
  };
}
