import type { ClassType } from "@bannock/container";
import type { IController } from "@bannock/http";
import type { Context } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import { asOutcome } from "./responder.js";
import type { RuntimeType } from "./runtime.js";
import {
  type AnswerCheckType,
  type Awaitable,
  type HandlerType,
  isPending,
  type OutcomeType,
} from "./step.js";

function hasMethod(holder: object, name: string): boolean {
  const method = Reflect.get(holder, name);
  return typeof method === "function" && method !== Reflect.get(Object.prototype, name);
}

/** How a request gets the route's controller. One that lacks the route's method stops the start. */
export function controllerOf<Controller extends object>(
  route: RouteConfigType,
  { services }: RuntimeType,
): (context: Context) => Controller {
  const { controller, handler = "index" } = route;
  const { needsRequest, create } = services.container.plan(controller as ClassType as ClassType<Controller>);
  const fault = `${controller.name} needs ${route.handler ? `the method ${handler}(context)` : "an index(context) method"}`;
  // Made now if it can be, so that a constructor that throws stops the start.
  if (!needsRequest && !hasMethod(create(), handler)) throw invalidRoute(route, fault);
  // With no instance yet, a function in a field cannot be seen. A single route's `index` is trusted to be one.
  if (needsRequest && route.handler && !hasMethod(controller.prototype, handler)) {
    throw invalidRoute(route, `${fault}; a field will not do in a class that is made for each request`);
  }
  return create;
}

/** Runs the controller, and passes its answer through each of `checks` in turn. */
export function controllerHandler(
  route: RouteConfigType,
  runtime: RuntimeType,
  checks: readonly (AnswerCheckType | undefined)[],
): HandlerType {
  const instanceFor = controllerOf<Record<string, IController["index"]>>(route, runtime);
  const { handler = "index" } = route;
  const label = `The controller of "${route.name}"`;
  const used = checks.filter((check) => check !== undefined);
  function accept(answer: unknown, context: Context): Awaitable<OutcomeType> {
    let outcome: Awaitable<OutcomeType> = asOutcome(answer, label);
    for (const check of used) {
      outcome =
        outcome instanceof Promise
          ? outcome.then((awaited) => check(awaited, context))
          : check(outcome, context);
    }
    return outcome;
  }
  return (context) => {
    const answer = instanceFor(context)[handler]?.(context);
    return isPending(answer)
      ? Promise.resolve(answer).then((awaited) => accept(awaited, context))
      : accept(answer, context);
  };
}
