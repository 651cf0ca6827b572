import type { ClassType } from "@bannock/container";
import type { Container } from "@bannock/container/internal";
import type { Context } from "@bannock/http/internal";

/**
 * How a request gets its instance of `target`, or undefined if instances lack `method`. One that needs no
 * request is made now, so that a constructor that throws stops the start.
 */
export function instanceWith<Instance>(
  target: ClassType<Instance>,
  method: keyof Instance & string,
  container: Container,
): ((context: Context) => Instance) | undefined {
  const { needsRequest, create } = container.plan(target);
  return needsRequest || typeof create()[method] === "function" ? create : undefined;
}
