import type { IssueType } from "@bannock/exception";
import {
  type Context,
  type ParsedBodyType,
  parseBody,
  refusal,
  type UntypedInputType,
} from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import {
  compileJson,
  compileParameter,
  compileText,
  Invalid,
  limitationOf,
  type ValidatorType,
} from "@bannock/validation/internal";
import type { RuntimeType } from "../runtime.js";
import { type Awaitable, after, before, type StepType } from "./step.js";
import { type LocatedFailureType, ValidationException } from "./validation-exception.js";

/** Replaces one input on the context with its schema's output, or adds to `failures`. */
type ReaderType = (context: Context, failures: LocatedFailureType[]) => Awaitable<void>;

function accept(
  output: unknown,
  part: IssueType["in"],
  failures: LocatedFailureType[],
  name?: string,
): UntypedInputType {
  if (output instanceof Invalid) {
    for (const failure of output.failures) {
      failures.push({ ...failure, in: part, path: [name, failure.path].filter(Boolean).join(".") });
    }
  }
  return output as UntypedInputType;
}

/** Only a validator's own promise is waited for: a client's data may have a key named `then`. */
function whenValidated(output: unknown, use: (output: unknown) => void): Awaitable<void> {
  return output instanceof Promise ? output.then(use) : use(output);
}

function parameterReader(name: string, validate: ValidatorType): ReaderType {
  return ({ params }, failures) =>
    whenValidated(validate(params[name]), (output) => {
      params[name] = accept(output, "params", failures, name);
    });
}

function queriesReader(validate: ValidatorType): ReaderType {
  return (context, failures) =>
    whenValidated(validate(context.queries), (output) => {
      context.queries = accept(output, "queries", failures);
    });
}

function payloadValidator({ payload }: RouteConfigType, maxDepth: number): (body: ParsedBodyType) => unknown {
  if (!payload) return ({ value }) => value;
  const fromJson = compileJson(payload);
  const fromForm = compileText(payload, { maxDepth });
  return ({ format, value }) => {
    if (format === "json") return fromJson(value);
    if (format === "form") return fromForm(value);
    if (format === "opaque") throw refusal("E_UNSUPPORTED_MEDIA_TYPE");
    // No body: the schema may allow that; if not, its errors name the missing fields.
    return after(fromJson(undefined), (output) => (output instanceof Invalid ? fromJson({}) : output));
  };
}

function payloadReader(route: RouteConfigType, maxDepth: number): ReaderType {
  const validate = payloadValidator(route, maxDepth);
  return (context, failures) => {
    const { header, services } = context;
    if (!route.payload && !header.has("content-length") && !header.has("transfer-encoding")) return;
    const contentType = header.get("content-type") ?? "";
    return context.readBody(contentType).then((bytes) =>
      after(parseBody(bytes, contentType, services.limits), (body) =>
        whenValidated(validate(body), (output) => {
          context.payload = accept(output, "payload", failures);
        }),
      ),
    );
  };
}

function readAll(
  readers: readonly ReaderType[],
  context: Context,
  failures: LocatedFailureType[],
  from = 0,
): Awaitable<void> {
  for (let index = from; index < readers.length; index++) {
    const pending = (readers[index] as ReaderType)(context, failures);
    if (pending) return pending.then(() => readAll(readers, context, failures, index + 1));
  }
  if (failures.length > 0) throw new ValidationException(failures);
}

function warnOfLimitations(route: RouteConfigType, { services }: RuntimeType): void {
  const schemas = [
    ...Object.values(route.params ?? {}),
    route.queries,
    route.payload,
    route.response,
    route.event,
  ];
  for (const limitation of new Set(schemas.map((schema) => schema && limitationOf(schema)))) {
    if (limitation) services.logger.warn({ route: route.name }, limitation);
  }
}

/** Validates params, queries and payload, and reports the issues of all three together. */
export function inputsStep(route: RouteConfigType, runtime: RuntimeType): StepType | undefined {
  warnOfLimitations(route, runtime);
  const maxDepth = runtime.limits.depth;
  const readers = Object.entries(route.params ?? {}).map(([name, schema]) =>
    parameterReader(name, compileParameter(schema)),
  );
  if (route.queries) readers.push(queriesReader(compileText(route.queries, { maxDepth })));
  if (route.method !== "GET" && route.method !== "HEAD") readers.push(payloadReader(route, maxDepth));
  return readers.length > 0 ? before((context) => readAll(readers, context, [])) : undefined;
}

/** Validates the payload of a socket message. */
export function messagePayloadStep({ payload }: RouteConfigType): StepType | undefined {
  if (!payload) return undefined;
  const validate = compileJson(payload);
  const read: ReaderType = (context, failures) =>
    whenValidated(validate(context.payload), (output) => {
      context.payload = accept(output, "payload", failures);
    });
  return before((context) => readAll([read], context, []));
}
