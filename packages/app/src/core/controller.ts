import type { ClassType } from "@bannock/container";
import type { IController } from "@bannock/http";
import type { Context } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import { instanceWith } from "./instances.js";
import { asOutcome } from "./responder.js";
import type { RuntimeType } from "./runtime.js";
import {
  type AnswerCheckType,
  type Awaitable,
  type HandlerType,
  isPending,
  type OutcomeType,
} from "./step.js";

export function controllerOf<Controller extends { index: unknown }>(
  route: RouteConfigType,
  { services }: RuntimeType,
): (context: Context) => Controller {
  const { controller } = route;
  const instanceFor = instanceWith(
    controller as ClassType as ClassType<Controller>,
    "index",
    services.container,
  );
  if (!instanceFor) throw invalidRoute(route, `${controller.name} needs an index(context) method`);
  return instanceFor;
}

/** Runs the controller, and passes its answer through each of `checks` in turn. */
export function controllerHandler(
  route: RouteConfigType,
  runtime: RuntimeType,
  checks: readonly (AnswerCheckType | undefined)[],
): HandlerType {
  const instanceFor = controllerOf<IController>(route, runtime);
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
    const answer = instanceFor(context).index(context);
    return isPending(answer)
      ? Promise.resolve(answer).then((awaited) => accept(awaited, context))
      : accept(answer, context);
  };
}
