import type { ClassType } from "@bannock/container";
import type { IMiddleware, MiddlewareType } from "@bannock/http";
import { type Context, type MiddlewareFunctionType, misuse } from "@bannock/http/internal";
import { ConfigException } from "./config-exception.js";
import { keepChangedHeaders } from "./gathered-headers.js";
import { instanceWith } from "./instances.js";
import { asOutcome } from "./responder.js";
import type { RuntimeType } from "./runtime.js";
import { after, type OutcomeType, type StepType } from "./step.js";

/** Only a class has a `prototype` that cannot be replaced. One compiled to a function is known by its method. */
function isClass(middleware: MiddlewareType): boolean {
  const prototype = Object.getOwnPropertyDescriptor(middleware, "prototype");
  return prototype?.writable === false || typeof prototype?.value?.handle === "function";
}

function functionOf(middleware: MiddlewareType, { services }: RuntimeType): MiddlewareFunctionType {
  if (!isClass(middleware)) return middleware as MiddlewareFunctionType;
  const instanceFor = instanceWith(middleware as ClassType<IMiddleware>, "handle", services.container);
  if (!instanceFor) {
    throw new ConfigException(`The middleware ${middleware.name} needs a handle(context, next) method.`);
  }
  return (context, next) => instanceFor(context as Context).handle(context, next);
}

function middlewareStep(middleware: MiddlewareType, runtime: RuntimeType): StepType {
  const handle = functionOf(middleware, runtime);
  const label = `The middleware ${middleware.name || "(anonymous)"}`;
  return (rest) => {
    const respond = runtime.responder.inner(rest);
    return (context) => {
      let downstream: Promise<Response> | undefined;
      const next = (): Promise<Response> => {
        if (downstream) throw misuse("E_MIDDLEWARE", `${label} called next() twice.`);
        downstream = Promise.resolve(respond(context));
        return downstream;
      };
      const accept = (answer: unknown): OutcomeType => {
        if (answer instanceof Response) keepChangedHeaders(answer, context);
        return asOutcome(answer, label);
      };
      // One that calls `next` and returns nothing lets the response through.
      return after(handle(context, next), (answer) =>
        !answer && downstream ? downstream.then(accept) : accept(answer),
      );
    };
  };
}

export function middlewareSteps(
  list: readonly MiddlewareType[] | undefined,
  runtime: RuntimeType,
): StepType[] {
  return (list ?? []).map((middleware) => middlewareStep(middleware, runtime));
}
