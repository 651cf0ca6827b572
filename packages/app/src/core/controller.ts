import type { ClassType } from "@bannock/container";
import type { IController } from "@bannock/http";
import type { Context } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import { instanceWith } from "./instances.js";
import { asOutcome } from "./responder.js";
import { responseCheck } from "./response-schema.js";
import type { RuntimeType } from "./runtime.js";
import { type Awaitable, after, type HandlerType, type OutcomeType } from "./step.js";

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

export function controllerHandler(route: RouteConfigType, runtime: RuntimeType): HandlerType {
  const instanceFor = controllerOf<IController>(route, runtime);
  const label = `The controller of "${route.name}"`;
  const check = responseCheck(route);
  const accept = (answer: unknown): Awaitable<OutcomeType> => {
    const outcome = asOutcome(answer, label);
    return check ? check(outcome) : outcome;
  };
  return (context) => after(instanceFor(context).index(context), accept);
}
