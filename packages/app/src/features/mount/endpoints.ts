import type { AnswerType, ContextType } from "@bannock/http";
import { ANY_METHOD, type EndpointType } from "../../core/dispatch/dispatch.js";
import { serving } from "../../core/endpoint.js";
import type { PipelineType } from "../../core/feature.js";
import { asOutcome } from "../../core/responder.js";
import { type Awaitable, after, compose, type HandlerType } from "../../core/step.js";

export type MountedHandlerType = (request: Request, context: ContextType) => Awaitable<AnswerType>;

export function mountEndpoints(
  mounts: Record<string, MountedHandlerType>,
  pipeline: PipelineType,
): EndpointType[] {
  return Object.entries(mounts).flatMap(([path, handle]) => {
    const below = `${path.replace(/\/$/, "")}/*`;
    const answer: HandlerType = (context) =>
      after(handle(context.request, context), (given) => asOutcome(given, `The mount at ${path}`));
    const serve = serving(compose(pipeline.appSteps(below), answer), pipeline);
    return [
      { method: ANY_METHOD, path, serve },
      { method: ANY_METHOD, path: below, serve },
    ];
  });
}
