// Of a library that is marked free of side effects, Bun first bundles only the exports in use. With each edit to a
// file that imports it, Bun then sends the library's index file again, whole. Nothing accepts an update of that file,
// so the page would reload and lose React's state. We take it out of the update, unless the edit needs more of it.

/** An ES module is a list. It starts with its imports: a path, a count, that many names, the next path, and so on. */
type ModulesType = Record<string, [imports: (string | number)[], ...rest: unknown[]] | (() => void)>;

/** Bun's script is one call of its runtime, whose first argument holds every module by its path. */
const RUNTIME_START = /^\(async\((\w+),\w+\)=>\{/;

/** Runs in the browser, as text, so it can use nothing from outside itself. */
function filterUpdates(held: ModulesType): void {
  const isLibrary = (path: string): boolean => /node_modules\/|^\.\.\/.*\/index\.[cm]?[jt]s$/.test(path);
  const listNamesTaken = (modules: ModulesType[string][], from: string): unknown[] =>
    modules.flatMap((module) => {
      const imports = Array.isArray(module) ? module[0] : [];
      return imports.flatMap((item, at) => {
        if (item !== from) return [];
        const count = Number(imports[at + 1]);
        return count === 0 ? ["*"] : imports.slice(at + 2, at + 2 + count);
      });
    });
  const scope = globalThis as unknown as Record<symbol, (update: ModulesType, id: string) => void>;
  const applyUpdate = scope[Symbol.for("bun:hmr")];
  scope[Symbol.for("bun:hmr")] = (update, id) => {
    const known = Object.entries(update).filter(([path]) => path in held);
    const libraries = known.map(([path]) => path).filter(isLibrary);
    const edited = Object.entries(update).flatMap(([path, module]) => (isLibrary(path) ? [] : [module]));
    const suffices = (path: string): boolean => {
      const taken = listNamesTaken(Object.values(held), path);
      return listNamesTaken(edited, path).every((name) => taken.includes(name));
    };
    const isUnchanged = (path: string): boolean => String(update[path]) === String(held[path]);
    // An update of libraries alone is an edit to one of them.
    if (libraries.length < known.length && libraries.every((path) => isUnchanged(path) || suffices(path))) {
      for (const path of libraries) delete update[path];
    }
    applyUpdate?.(update, id);
  };
}

/** Adds the filter to Bun's script for a page. A script of another shape is left as it is. */
export function skipUnchangedModules(script: string): string {
  // On one line, which keeps the source map right. It waits until the runtime has set its handler of updates.
  const filter = String(filterUpdates).replace(/\n\s*/g, " ");
  return script.replace(
    RUNTIME_START,
    (start, held) => `${start}queueMicrotask(() => (${filter})(${held}));`,
  );
}
