import { filePathsOf } from "../model/files.js";
import type { RouteModelType } from "../model/route.js";
import { branchesOf, fieldsOf, isFile, itemsOf, kindsOf, type NodeType, restOf } from "../model/schema.js";
import type { Components } from "./components.js";
import type { OperationType, ParameterType } from "./types.js";

const NESTED_FILES =
  "A file inside nested data is sent in three parts: $json (the payload, with null for each file), " +
  "$paths (a JSON list of the paths to the files) and one $file for each.";

const STREAMED = "Read as it arrives: any bytes, or a multipart form.";

const streamedContent = {
  "application/octet-stream": { schema: { type: "string", format: "binary" } },
  "multipart/form-data": { schema: { type: "object", additionalProperties: true } },
};

/** Whether the value must travel as JSON text. */
function isNested(node: NodeType): boolean {
  const itemKinds = kindsOf(...itemsOf(node));
  return kindsOf(node).has("object") || itemKinds.has("object") || itemKinds.has("array");
}

/** `names` are what the document's path calls the route's parameters, in order. */
export function parametersOf(
  route: RouteModelType,
  names: string[],
  components: Components,
): ParameterType[] {
  const { name: routeName, params, queries, headers } = route;
  const describe = (node: NodeType): Partial<ParameterType> => {
    const schema = components.embed(node, `${routeName}.parameter`);
    return {
      description: node.schema.description,
      ...(isNested(node) ? { content: { "application/json": { schema } } } : { schema }),
    };
  };
  const describeField = (
    name: string,
    place: ParameterType["in"],
    field: NodeType & { required: boolean },
  ): ParameterType => {
    // An empty list has no other spelling than its absence.
    const required = field.required && !kindsOf(field).has("array");
    return { name, in: place, required, ...describe(field) };
  };
  const inPath = [...params].map(([key, node], index): ParameterType => {
    const rest = key === "*" && { description: "The rest of the path. It may hold slashes." };
    return { name: names[index] as string, in: "path", required: true, ...describe(node), ...rest };
  });
  const inHeader = [...(headers ? fieldsOf(headers) : [])].map(([name, field]) =>
    describeField(name, "header", field),
  );
  if (!queries) return [...inPath, ...inHeader];
  const inQuery = [...fieldsOf(queries)].map(([name, field]) => describeField(name, "query", field));
  const rest = restOf(queries).map((node) => components.embed(node, `${routeName}.parameter`));
  if (rest.length > 0) {
    let name = "queries";
    while (inQuery.some((parameter) => parameter.name === name)) name += "_";
    const schema = { type: "object", additionalProperties: rest.length > 1 ? { anyOf: rest } : rest[0] };
    inQuery.push({ name, in: "query", required: false, description: "Any other keys.", schema });
  }
  return [...inPath, ...inQuery, ...inHeader];
}

function nestsFiles(payload: NodeType): boolean {
  const plainFiles = (node: NodeType): boolean => branchesOf(node).some(isFile);
  const fields = [...fieldsOf(payload).values()];
  return (
    fields.length === 0 ||
    fields.some((field) => filePathsOf(field).size > 0 && ![field, ...itemsOf(field)].some(plainFiles))
  );
}

export function requestBodyOf(route: RouteModelType, components: Components): OperationType["requestBody"] {
  const { payload, needsPayload: required } = route;
  if (route.config.stream) return { required: false, description: STREAMED, content: streamedContent };
  if (!payload) return undefined;
  const schema = components.add(payload, `${route.name}.payload`);
  if (filePathsOf(payload).size === 0) return { required, content: { "application/json": { schema } } };
  const description = nestsFiles(payload) ? NESTED_FILES : undefined;
  return { required, description, content: { "multipart/form-data": { schema } } };
}
