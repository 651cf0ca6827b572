import { CurrentRequest } from "@bannock/http";
import type { Context } from "@bannock/http/internal";
import { type InputNameType, type InputsType, readInput } from "./key.js";

/** The input that each property of the context gives away. */
const watchedProperties = {
  ip: ":ip",
  method: ":method",
  permission: ":permission",
  cookies: "cookie",
  // Its URL has the Host header whole, with the port.
  request: "host",
};

const methodsThatReadAllHeaders = ["entries", "forEach", "keys", "values", "toJSON", Symbol.iterator];

/** Stands for a read that no key can cover. */
const EVERYTHING = ":everything";

/** Calls `observe` before each call of a method, on this one object, until the result is disposed of. */
function watchMethod(target: object, name: PropertyKey, observe: (first: unknown) => void): Disposable {
  const method = Reflect.get(target, name);
  const watched = (...values: unknown[]): unknown => {
    observe(values[0]);
    return method.apply(target, values);
  };
  Object.defineProperty(target, name, { value: watched, configurable: true });
  return { [Symbol.dispose]: () => void Reflect.deleteProperty(target, name) };
}

function watchProperty(target: object, name: PropertyKey, observe: () => void): Disposable {
  const prototype = Object.getPrototypeOf(target);
  Object.defineProperty(target, name, {
    configurable: true,
    get() {
      observe();
      return Reflect.get(prototype, name, target);
    },
    set: (value) => void Reflect.set(prototype, name, value, target),
  });
  return { [Symbol.dispose]: () => void Reflect.deleteProperty(target, name) };
}

/** Adds to `inputs` whatever is read from this request, with its value at the first read. */
export function watchReads(context: Context, inputs: InputsType): Disposable {
  const watches = new DisposableStack();
  const noteEverything = (): void => void inputs.set(EVERYTHING, undefined);
  const note = (name: InputNameType): void => {
    if (inputs.has(name)) return;
    // Set first, since reading the value comes back here.
    inputs.set(name, undefined);
    inputs.set(name, readInput(context, name));
  };

  for (const [property, input] of Object.entries(watchedProperties)) {
    watches.use(watchProperty(context, property, () => note(input)));
  }
  for (const method of ["get", "has"]) {
    watches.use(watchMethod(context.header, method, (name) => note(String(name).toLowerCase())));
  }
  for (const method of methodsThatReadAllHeaders) {
    watches.use(watchMethod(context.header, method, noteEverything));
  }

  // An earlier step may have put anything into a service that lives for this request.
  const earlier = new Map(context.instances);
  if (context.instances) {
    const noteService = (plan: unknown): void => {
      const service = earlier.get(plan as object);
      if (service === undefined || service instanceof CurrentRequest) return;
      if (service === context.builtPermission) note(":permission");
      else noteEverything();
    };
    watches.use(watchMethod(context.instances, "get", noteService));
  }
  return watches;
}
