import { bodyReply, refusal, type ServicesType } from "@bannock/http/internal";
import {
  errorFrame,
  eventFrame,
  type HandlersType,
  type IncomingType,
  readFrame,
  replyFrame,
  type SocketContext,
} from "@bannock/socket/internal";
import { controllerOf } from "../../core/controller.js";
import type { PipelineType } from "../../core/feature.js";
import { rulesStep } from "../../core/permission.js";
import { asOutcome } from "../../core/responder.js";
import type { MountedRouteType } from "../../core/runtime.js";
import type { SocketServerType } from "../../core/sockets.js";
import { after, compose, type OutcomeType } from "../../core/step.js";
import { compileOutput } from "./outputs.js";

type HooksType = Record<"index", (context: unknown) => unknown> &
  Partial<Record<"open" | "close", (context: unknown) => unknown>>;

const NO_CONTENT = 204;
const silence = bodyReply(NO_CONTENT, null);

/** Runs a socket controller. Whatever fails costs an error frame, and nothing more. */
export function socketHandlers(
  route: MountedRouteType,
  services: ServicesType,
  { hub, createCheck }: SocketServerType,
  runtime: PipelineType,
): HandlersType {
  const instanceFor = controllerOf<HooksType>(route, runtime);
  const label = `The controller of "${route.name}"`;
  const toOutcome = (answer: unknown): OutcomeType => (answer == null ? silence : asOutcome(answer, label));
  const replyText = compileOutput(route, "response");
  const answer = compose(runtime.messageSteps(route), (context) =>
    after(instanceFor(context).index(context), toOutcome),
  );

  function fail(error: unknown, context: SocketContext, id?: IncomingType["id"]): void {
    try {
      context.connection.send(errorFrame(id, runtime.describeError(error, context)));
    } catch (err) {
      context.logger.error({ err }, "An error could not be rendered");
      context.connection.send(errorFrame(id, refusal("E_INTERNAL_SERVER_ERROR").toProblem()));
    }
  }

  return {
    hub,
    services,
    hasQuerySchema: Boolean(route.queries),
    hasHeaderSchema: Boolean(route.headers),
    recheck: createCheck(runtime.recheckSteps(route), runtime),
    hasPermissionStep: rulesStep(route, runtime) !== undefined,
    async open(context) {
      const { connection } = context;
      try {
        const outcome = toOutcome(await instanceFor(context).open?.(context));
        if (outcome.status !== NO_CONTENT) {
          connection.send(eventFrame(await connection.route.eventText(outcome)));
        }
      } catch (error) {
        fail(error, context);
      }
    },
    async message(context, frame) {
      const { id, payload, lang, error: unreadable } = readFrame(frame, services.limits.depth);
      try {
        if (unreadable) throw unreadable;
        if (lang) context.askForLanguage(lang);
        context.payload = payload as SocketContext["payload"];
        const outcome = await answer(context);
        if (outcome.status !== NO_CONTENT) context.connection.send(replyFrame(id, await replyText(outcome)));
        // A request waits for its reply, even when there is nothing to say.
        else if (id !== undefined) context.connection.send(replyFrame(id, "null"));
      } catch (error) {
        fail(error, context, id);
      }
    },
    async close(context) {
      try {
        await instanceFor(context).close?.(context);
      } catch (error) {
        fail(error, context);
      }
    },
  };
}
