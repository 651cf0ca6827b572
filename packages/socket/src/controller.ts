import type { AnswerType } from "@bannock/http";
import type { PartOf } from "@bannock/http/internal";
import type { EventOf, SocketContextType } from "@bannock/routing/internal";

type ResultType<Data> = AnswerType<Data> | void | Promise<AnswerType<Data> | undefined> | Promise<void>;

/**
 * A socket route's controller. One connection's calls run one at a time, in order.
 *
 * @example
 * \@Route.socket("/ws/echo", { name: "api.echo.chat" })
 * class Echo implements IController {
 *   index(context: ContextType) { return context.response.json(context.payload); }
 * }
 */
export interface IController<Config = unknown> {
  /** Runs first. What it returns is sent as an event. */
  open?(context: SocketContextType<Config>): ResultType<EventOf<Config>>;
  /** Runs for each message. What it returns is the reply. */
  index(context: SocketContextType<Config>): ResultType<PartOf<Config, "response", unknown>>;
  /** Runs last, however the connection ended. It can still publish. */
  close?(context: SocketContextType<Config>): unknown;
}

export type ControllerClassType<Config = unknown> = new (...dependencies: never[]) => IController<Config>;
