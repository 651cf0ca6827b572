import { ContainerException, nameOf } from "./container-exception.js";
import { markOf } from "./decorators.js";
import { isPermissionRoot } from "./permissions.js";
import type { ClassType, ParameterType, TokenType } from "./types.js";

/** What the compiler records for a type that has no class of its own at run time. */
const erasedTypes = new Set<unknown>([
  undefined,
  Object,
  String,
  Number,
  Boolean,
  BigInt,
  Symbol,
  Array,
  Function,
  Promise,
]);

function missingMetadata(target: ClassType): ContainerException {
  const name = nameOf(target);
  const mark = markOf(target);
  if (!mark) {
    return new ContainerException(
      `${name} has constructor parameters, but their types were not recorded. Put @injectable() from ` +
        `"bannock/container" on it, and set "experimentalDecorators" and "emitDecoratorMetadata" in tsconfig.json.`,
    );
  }
  const flags = mark.standardDecorators
    ? '"experimentalDecorators" and "emitDecoratorMetadata" are'
    : '"emitDecoratorMetadata" is';
  return new ContainerException(
    `The constructor parameters of ${name} cannot be injected, because ${flags} not set to true in ` +
      "compilerOptions. Bun reads them only from the tsconfig.json of the folder it is started in, and " +
      'follows "extends" only to a relative path that ends in .json.',
  );
}

function erasedParameter(target: ClassType, index: number): ContainerException {
  return new ContainerException(
    `Parameter ${index + 1} of the constructor of ${nameOf(target)} has no class at run time. If its class ` +
      'comes in through "import type", use a plain import. For an interface, a union or a plain value, ' +
      "name a token with @inject(token).",
  );
}

/** More than any constructor passes on by name. */
const PROBE_ARGUMENTS = 64;

const probed = new WeakMap<ClassType, boolean>();

/**
 * Whether a subclass hands all its arguments to its parent, as one with no constructor does. Nothing records that,
 * so it is tried once: the parent is swapped for a stand-in, which counts the arguments and stops the construction.
 */
function passesArgumentsUp(target: ClassType, parent: ClassType): boolean {
  const known = probed.get(target);
  if (known !== undefined) return known;
  let received = 0;
  class StandIn {
    constructor(...given: unknown[]) {
      received = given.length;
      throw new Error("Only a probe");
    }
  }
  // Keeps the parent's static members within reach.
  Object.setPrototypeOf(StandIn, parent);
  // A frozen class cannot be tried. It gets its parent's dependencies, which it is free to ignore.
  if (!Reflect.setPrototypeOf(target, StandIn)) return true;
  try {
    Reflect.construct(target, Array.from({ length: PROBE_ARGUMENTS }));
  } catch {
    // The stand-in's, or the subclass's own before it reached its parent.
  } finally {
    Object.setPrototypeOf(target, parent);
  }
  probed.set(target, received >= PROBE_ARGUMENTS);
  return received >= PROBE_ARGUMENTS;
}

/** Written with `class`, unlike a built-in such as Error or an old-style function such as EventEmitter. */
function isOwnClass(value: ClassType): boolean {
  const isClass = Object.getOwnPropertyDescriptor(value, "prototype")?.writable === false;
  return isClass && Reflect.get(globalThis, value.name) !== value;
}

/** Whether the class, or one above it, has a constructor that takes something. */
function mayTakeArguments(target: ClassType): boolean {
  if (!isOwnClass(target)) return false;
  const types: unknown[] | undefined = Reflect.getOwnMetadata("design:paramtypes", target);
  if (types) return types.length > 0;
  if (target.length > 0) return true;
  // `Permission` itself takes nothing, so no subclass of it has to be tried.
  return !isPermissionRoot(target) && mayTakeArguments(Object.getPrototypeOf(target));
}

/** What a constructor asks for; `undefined` where the parameter's own default serves. */
export function listParameters(target: ClassType): (ParameterType | undefined)[] {
  const types: unknown[] | undefined = Reflect.getOwnMetadata("design:paramtypes", target);
  if (!types) {
    if (target.length > 0) throw missingMetadata(target);
    const parent = Object.getPrototypeOf(target);
    return mayTakeArguments(target) && passesArgumentsUp(target, parent) ? listParameters(parent) : [];
  }
  const named: Record<number, ParameterType> = Reflect.getOwnMetadata("injectionTokens", target) ?? {};
  return types.map((type, index) => {
    if (named[index]) return named[index];
    if (!erasedTypes.has(type)) return { token: type as TokenType };
    if (index >= target.length) return undefined;
    throw erasedParameter(target, index);
  });
}
