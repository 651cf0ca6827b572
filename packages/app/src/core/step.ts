import type { Context, Reply } from "@bannock/http/internal";

export type Awaitable<Value> = Value | Promise<Value>;

export type OutcomeType = Reply<unknown> | Response;

export type HandlerType = (context: Context) => Awaitable<OutcomeType>;

/** Wraps the rest of the pipeline. A feature that a route does not use gives no step at all. */
export type StepType = (next: HandlerType) => HandlerType;

/** Refuses a controller's answer by throwing, or gives what may be sent of it. */
export type AnswerCheckType = (outcome: OutcomeType, context: Context) => Awaitable<OutcomeType>;

export type StepsType = readonly (StepType | undefined)[];

/** Query builders and other libraries return thenables that are not promises. */
export function isPending(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

/** `await` without the wait: a route whose steps are all synchronous never touches the microtask queue. */
export function after<Value, Result>(
  value: Value | PromiseLike<Value>,
  use: (value: Value) => Awaitable<Result>,
): Awaitable<Result> {
  return isPending(value) ? Promise.resolve(value as PromiseLike<Value>).then(use) : use(value);
}

/** A step that does its work first, and refuses by throwing. */
export function before(work: (context: Context) => unknown): StepType {
  return (next) => (context) => {
    const pending = work(context);
    return pending instanceof Promise ? pending.then(() => next(context)) : next(context);
  };
}

export function compose(steps: StepsType, last: HandlerType): HandlerType {
  return steps.reduceRight<HandlerType>((next, step) => (step ? step(next) : next), last);
}

/** Several steps as one. */
export function chain(steps: StepsType): StepType {
  return (next) => compose(steps, next);
}
