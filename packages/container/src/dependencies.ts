import { ContainerException, nameOf } from "./container-exception.js";
import { markOf } from "./decorators.js";
import type { ClassType, TokenType } from "./types.js";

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

/** Only its text tells a class with no constructor from one whose constructor takes nothing. */
function passesArgumentsUp(target: ClassType, parent: ClassType): boolean {
  const [own = "", inherited = ""] = [target, parent].map((each) => Function.prototype.toString.call(each));
  return /^class\b/.test(inherited) && (!/[\s;{}]constructor\s*\(/.test(own) || own.includes("super(..."));
}

/** The tokens that a constructor asks for; `undefined` where the parameter's own default serves. */
export function dependenciesOf(target: ClassType): (TokenType | undefined)[] {
  const types: unknown[] | undefined = Reflect.getOwnMetadata("design:paramtypes", target);
  if (!types) {
    if (target.length > 0) throw missingMetadata(target);
    const parent = Object.getPrototypeOf(target);
    return passesArgumentsUp(target, parent) ? dependenciesOf(parent) : [];
  }
  const named: Record<number, { token: TokenType }> = Reflect.getOwnMetadata("injectionTokens", target) ?? {};
  return types.map((type, index) => {
    if (named[index]) return named[index].token;
    if (!erasedTypes.has(type)) return type as TokenType;
    if (index >= target.length) return undefined;
    throw erasedParameter(target, index);
  });
}
