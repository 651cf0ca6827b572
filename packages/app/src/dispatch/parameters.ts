import { segmentsOf } from "@bannock/routing/internal";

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

/** Reads the parameters of `pattern` from a path without escapes, or gives undefined if it does not match. */
export function parameterScanner(pattern: string): (path: string) => ParametersType | undefined {
  const pieces = pattern.split(/(?<=\/)(:\w+|\*)/);
  const tail = pieces.pop() as string;
  const slots = pieces.flatMap((before, index) =>
    index % 2 === 0 ? [{ before, name: (pieces[index + 1] as string).replace(":", "") }] : [],
  );
  return (path) => {
    const parameters: ParametersType = {};
    let at = 0;
    for (const { before, name } of slots) {
      if (!path.startsWith(before, at)) return undefined;
      const start = at + before.length;
      at = name === "*" ? -1 : path.indexOf("/", start);
      if (at === -1) at = path.length;
      if (at === start && name !== "*") return undefined;
      parameters[name] = path.slice(start, at);
    }
    return path.length === at + tail.length && path.endsWith(tail) ? parameters : undefined;
  };
}
