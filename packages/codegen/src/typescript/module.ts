import { CodegenException } from "../codegen-exception.js";
import { block, quote } from "./syntax.js";

/** The top-level names of generated code, each with the route that it stands for. */
export class Names {
  readonly #owners = new Map<string, string>();

  claim(name: string, route: string): void {
    const owner = this.#owners.get(name);
    if (owner !== undefined) {
      throw new CodegenException(
        "E_NAME_CLASH",
        `The routes "${owner}" and "${route}" clash: both would be generated as ${name}. Rename one of them.`,
      );
    }
    this.#owners.set(name, route);
  }
}

/** A source file being written. It imports only what its code asked for. */
export class Module {
  readonly #imports = new Map<string, Map<string, "type" | "value">>();
  readonly #statements: string[] = [];
  readonly #names: Names;

  constructor(names = new Names()) {
    this.#names = names;
  }

  /** Imports `name`, and gives it back for use in the code. */
  use(kind: "type" | "value", name: string, from: string): string {
    const names = this.#imports.get(from) ?? new Map<string, "type" | "value">();
    if (names.get(name) !== "value") names.set(name, kind);
    this.#imports.set(from, names);
    return name;
  }

  /** Adds the declaration of `name` for a route. */
  declare(name: string, route: string, source: string): void {
    this.#names.claim(name, route);
    this.add(source);
  }

  add(source: string): void {
    this.#statements.push(source);
  }

  toString(): string {
    const isRelative = (from: string): number => Number(from.startsWith("."));
    const imports = [...this.#imports]
      .sort(([first], [second]) => isRelative(first) - isRelative(second) || (first < second ? -1 : 1))
      .map(([from, kinds]) => {
        const hasValue = kinds.values().some((kind) => kind === "value");
        const names = [...kinds.keys()]
          .sort()
          .map((name) => (hasValue && kinds.get(name) === "type" ? `type ${name}` : name));
        return `import ${hasValue ? "" : "type "}${block(names, ",")} from ${quote(from)};`;
      });
    return `${[imports.join("\n"), ...this.#statements].filter(Boolean).join("\n\n") || "export {};"}\n`;
  }
}
