import { segmentsOf, shapeOf } from "@bannock/routing/internal";

type NodeType<Value> = {
  children: Map<string, NodeType<Value>>;
  parameter?: NodeType<Value>;
  wildcard?: NodeType<Value>;
  byMethod: Map<string, Value>;
};

function emptyNode<Value>(): NodeType<Value> {
  return { children: new Map(), byMethod: new Map() };
}

function childFor<Value>(node: NodeType<Value>, segment: string): NodeType<Value> {
  if (segment === ":" || segment === "*") {
    const key = segment === ":" ? "parameter" : "wildcard";
    node[key] ??= emptyNode();
    return node[key];
  }
  const child = node.children.get(segment) ?? emptyNode();
  node.children.set(segment, child);
  return child;
}

function* matchesFrom<Value>(
  node: NodeType<Value>,
  segments: readonly string[],
  index: number,
): Generator<Map<string, Value>> {
  const segment = segments[index];
  if (segment === undefined) return yield node.byMethod;
  const child = node.children.get(segment);
  if (child) yield* matchesFrom(child, segments, index + 1);
  if (node.parameter && segment !== "") yield* matchesFrom(node.parameter, segments, index + 1);
  if (node.wildcard) yield node.wildcard.byMethod;
}

/** Matches decoded segments in Bun's order: plain before parameter before wildcard, from the left. */
export class RouteTree<Value> {
  readonly #root = emptyNode<Value>();

  /** The methods of a path's shape, to read or add to. */
  at(path: string): Map<string, Value> {
    return segmentsOf(shapeOf(path)).reduce(childFor, this.#root).byMethod;
  }

  /** The methods of each shape that matches, best first. */
  match(segments: readonly string[]): Map<string, Value>[] {
    return [...matchesFrom(this.#root, segments, 0)];
  }
}
