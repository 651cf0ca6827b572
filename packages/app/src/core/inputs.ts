// A request has two kinds of input. The "URL inputs" (params, queries, and headers too) are at hand, and are validated
// in turn. The payload must first be read. Each valid value replaces the raw one in the context.
//
// Failures are gathered on the way, so that one 422 names them all. A route with `authorize` takes the two kinds as
// separate steps, so there a bad URL input is refused before the payload is looked at.
import type { IssueType } from "@bannock/exception";
import { type Context, parseBody, refuseDeclaredSize, type UntypedInputType } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { compileJson, compileParameter, compileText, Invalid } from "@bannock/validation/internal";
import { compilePayload } from "./payload.js";
import { compileHeaders } from "./request-headers.js";
import type { RuntimeType } from "./runtime.js";
import type { Awaitable, HandlerType, OutcomeType, StepType } from "./step.js";
import { type LocatedFailureType, ValidationException } from "./validation-exception.js";

type UrlInputType = {
  part: "params" | "queries" | "headers";
  /** Set for a path parameter: each has a schema of its own. */
  name?: string;
  /** Gives the value, an `Invalid`, or a promise of either. */
  validate(context: Context): unknown;
};

/** The rest of the work, given the failures so far. */
type ContinueType = (context: Context, failures: LocatedFailureType[]) => Awaitable<OutcomeType>;

function listUrlInputs(route: RouteConfigType, maxDepth: number): UrlInputType[] {
  const inputs: UrlInputType[] = [];
  for (const [name, schema] of Object.entries(route.params ?? {})) {
    const validate = compileParameter(schema);
    inputs.push({ part: "params", name, validate: ({ params }) => validate(params[name]) });
  }
  if (route.queries) {
    const validate = compileText(route.queries, { maxDepth });
    inputs.push({ part: "queries", validate: ({ queries }) => validate(queries) });
  }
  if (route.headers) {
    const validate = compileHeaders(route, route.headers, maxDepth);
    inputs.push({ part: "headers", validate: ({ header }) => validate(header) });
  }
  return inputs;
}

function locateFailures({ failures }: Invalid, part: IssueType["in"], name?: string): LocatedFailureType[] {
  return failures.map((failure) => ({
    ...failure,
    in: part,
    path: [name, failure.path].filter(Boolean).join("."),
  }));
}

function storeResult(
  input: UrlInputType,
  output: unknown,
  context: Context,
  failures: LocatedFailureType[],
): void {
  const { part, name } = input;
  if (output instanceof Invalid) failures.push(...locateFailures(output, part, name));
  else if (name === undefined) context[part] = output as UntypedInputType;
  else context.params[name] = output;
}

function checkUrlInputs(inputs: readonly UrlInputType[], rest: ContinueType): HandlerType {
  function checkFrom(
    start: number,
    context: Context,
    failures: LocatedFailureType[],
  ): Awaitable<OutcomeType> {
    for (let index = start; index < inputs.length; index++) {
      const input = inputs[index] as UrlInputType;
      const output = input.validate(context);
      // Only a validator's own promise is waited for: a client's data may have a key named `then`.
      if (output instanceof Promise) {
        return output.then((awaited) => {
          storeResult(input, awaited, context, failures);
          return checkFrom(index + 1, context, failures);
        });
      }
      storeResult(input, output, context, failures);
    }
    return rest(context, failures);
  }
  return (context) => checkFrom(0, context, []);
}

function proceed(
  next: HandlerType,
  context: Context,
  failures: LocatedFailureType[],
): Awaitable<OutcomeType> {
  if (failures.length > 0) throw new ValidationException(failures);
  return next(context);
}

function proceedWithPayload(
  output: unknown,
  next: HandlerType,
  context: Context,
  failures: LocatedFailureType[],
): Awaitable<OutcomeType> {
  if (output instanceof Promise) {
    return output.then((awaited) => proceedWithPayload(awaited, next, context, failures));
  }
  if (output instanceof Invalid) failures.push(...locateFailures(output, "payload"));
  else context.payload = output as UntypedInputType;
  return proceed(next, context, failures);
}

/** The handler reads this body itself, so all that can be refused now is its declared size. */
function checkStreamed(next: HandlerType): ContinueType {
  return (context, failures) => {
    refuseDeclaredSize(context.original, context.limitBody(context.header.get("content-type") ?? ""));
    return proceed(next, context, failures);
  };
}

function checkPayload(route: RouteConfigType, maxDepth: number, next: HandlerType): ContinueType {
  if (route.stream) return checkStreamed(next);
  const validate = compilePayload(route, maxDepth);
  return (context, failures) => {
    const { header, services } = context;
    // A body with no schema is still parsed, and reaches the handler unchecked.
    if (!route.payload && !header.has("content-length") && !header.has("transfer-encoding")) {
      return proceed(next, context, failures);
    }
    const contentType = header.get("content-type") ?? "";
    return context.readBody(contentType, (bytes) => {
      const output = validate(parseBody(bytes, contentType, header, services.limits));
      return proceedWithPayload(output, next, context, failures);
    });
  };
}

function takesBody({ method }: RouteConfigType): boolean {
  return method !== "GET" && method !== "HEAD";
}

/** Validates params, queries, headers and payload. */
export function inputsStep(route: RouteConfigType, runtime: RuntimeType): StepType | undefined {
  if (!takesBody(route)) return urlInputsStep(route, runtime);
  const maxDepth = runtime.services.limits.depth;
  return (next) => checkUrlInputs(listUrlInputs(route, maxDepth), checkPayload(route, maxDepth, next));
}

/** The first half of `inputsStep`, for `authorize`, which may refuse before the body is read. */
export function urlInputsStep(route: RouteConfigType, { services }: RuntimeType): StepType | undefined {
  const inputs = listUrlInputs(route, services.limits.depth);
  if (inputs.length === 0) return undefined;
  return (next) => checkUrlInputs(inputs, (context, failures) => proceed(next, context, failures));
}

/** The second half. */
export function payloadStep(route: RouteConfigType, { services }: RuntimeType): StepType | undefined {
  if (!takesBody(route)) return undefined;
  return (next) => {
    const check = checkPayload(route, services.limits.depth, next);
    return (context) => check(context, []);
  };
}

/** Validates the payload of a socket message. */
export function messagePayloadStep({ payload }: RouteConfigType): StepType | undefined {
  if (!payload) return undefined;
  const validate = compileJson(payload);
  return (next) => (context) => proceedWithPayload(validate(context.payload), next, context, []);
}
