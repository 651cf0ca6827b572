import { dirname } from "node:path";
import { type ImportsType, listImportedFiles } from "./imports.js";

const MOST_FILES = 3;

function findReachable(graph: Map<string, string[]>, start: string): Set<string> {
  const reached = new Set(graph.get(start));
  // A set's loop also visits what is added during it.
  for (const file of reached) {
    for (const next of graph.get(file) ?? []) reached.add(next);
  }
  return reached;
}

/**
 * Each circle that crosses a folder or is too large, with the imports that form it.
 * A circle is all the files that can reach each other, so two loops that share a file count as one.
 */
export function findCircles(imports: ImportsType): string[] {
  const files = [...imports.keys()];
  const graph = new Map(files.map((file) => [file, listImportedFiles(imports, file)]));
  const reachable = new Map(files.map((file) => [file, findReachable(graph, file)]));
  const faults: string[] = [];
  for (const [file, reached] of reachable) {
    const circle = [...reached].filter((other) => reachable.get(other)?.has(file)).sort();
    const crossesFolder = new Set(circle.map(dirname)).size > 1;
    // Only its first file reports a circle.
    if (circle[0] !== file || (!crossesFolder && circle.length <= MOST_FILES)) continue;
    const cause = crossesFolder ? "crosses a folder" : `has more than ${MOST_FILES} files`;
    const links = circle.map((member) => {
      const inside = graph.get(member)?.filter((other) => circle.includes(other));
      return `  ${member} imports ${inside?.join(", ")}`;
    });
    faults.push([`A circle of imports ${cause}:`, ...links].join("\n"));
  }
  return faults;
}
