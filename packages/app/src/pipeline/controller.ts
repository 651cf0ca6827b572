import type { ClassType } from "@bannock/container";
import type { IController } from "@bannock/http";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute } from "@bannock/routing/internal";
import type { RuntimeType } from "../runtime.js";
import { instanceWith } from "./instances.js";
import { asOutcome } from "./responder.js";
import { responseCheck } from "./response-schema.js";
import { type Awaitable, after, type HandlerType, type OutcomeType } from "./step.js";

export function controllerHandler(route: RouteConfigType, { services }: RuntimeType): HandlerType {
  const { controller } = route;
  const instanceFor = instanceWith(controller as ClassType<IController>, "index", services.container);
  if (!instanceFor) throw invalidRoute(route, `${controller.name} needs an index(context) method`);
  const label = `The controller of "${route.name}"`;
  const check = responseCheck(route);
  const accept = (answer: unknown): Awaitable<OutcomeType> => {
    const outcome = asOutcome(answer, label);
    return check ? check(outcome) : outcome;
  };
  return (context) => after(instanceFor(context).index(context), accept);
}
