const MAX_DEPTH = 32;
const MAX_VALUES = 20_000;

class Opaque extends Error {}

/** The getters of an instance's classes. A method could answer from a private field, which nothing can read. */
function listGetters(instance: object): PropertyKey[] {
  const getters: PropertyKey[] = [];
  let prototype = Object.getPrototypeOf(instance);
  while (prototype && prototype !== Object.prototype) {
    for (const key of Reflect.ownKeys(prototype)) {
      if (key === "constructor") continue;
      if (!Object.getOwnPropertyDescriptor(prototype, key)?.get) throw new Opaque();
      getters.push(key);
    }
    prototype = Object.getPrototypeOf(prototype);
  }
  return getters;
}

/**
 * Text that two values share only if no code can tell them apart, or undefined for a value that may hide
 * something: a function, an instance with methods, a circle. JSON would not do, since it skips getters, obeys
 * `toJSON`, and writes null for NaN.
 */
export function fingerprint(root: unknown): string | undefined {
  let count = 0;

  function describeObject(value: object, describePart: (part: unknown) => string): string {
    const prototype = Object.getPrototypeOf(value);
    if (prototype === Date.prototype) return `Date(${Number(value)})`;
    if (value instanceof Uint8Array) return `Bytes(${value.toBase64()})`;
    if (prototype === Set.prototype || prototype === Map.prototype) {
      return `${prototype.constructor.name}${describePart([...(value as Iterable<unknown>)])}`;
    }
    const getters = prototype === Array.prototype ? [] : listGetters(value);
    const parts = [...Reflect.ownKeys(value), ...getters].map(
      (key) => `${describePart(key)}:${describePart(Reflect.get(value, key))}`,
    );
    return `${prototype?.constructor?.name}{${parts.join()}}`;
  }

  function describe(value: unknown, depth: number): string {
    count++;
    if (typeof value === "function" || depth > MAX_DEPTH || count > MAX_VALUES) throw new Opaque();
    if (typeof value !== "object" || value === null) return typeof value + JSON.stringify(String(value));
    return describeObject(value, (part) => describe(part, depth + 1));
  }

  try {
    return describe(root, 0);
  } catch {
    // A getter that throws hides its value too.
    return undefined;
  }
}
