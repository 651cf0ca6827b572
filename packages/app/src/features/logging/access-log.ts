import type { RuntimeType } from "../../core/runtime.js";
import { after, type StepType } from "../../core/step.js";

/** The query is left out: links carry tokens in it. */
export function accessLogStep({ responder }: RuntimeType): StepType {
  return (next) => {
    const respond = responder.inner(next);
    return (context) => {
      const started = performance.now();
      const { method, path, ip, logger } = context;
      context.addHeader("x-request-id", context.requestId);
      return after(respond(context), (response) => {
        const ms = Math.round((performance.now() - started) * 10) / 10;
        const { status } = response;
        logger.info({ method, path, status, ms, ip, route: context.route?.name }, "Request");
        return response;
      });
    };
  };
}
