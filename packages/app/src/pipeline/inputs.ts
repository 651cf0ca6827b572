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
import { type Awaitable, after, type OutcomeType, type StepType } from "./step.js";
import { type LocatedFailureType, ValidationException } from "./validation-exception.js";

type ReadType = (context: Context, failures: LocatedFailureType[]) => Awaitable<OutcomeType>;

/** Each reader calls the next itself, so a request that waits for its body waits once. */
type ReaderType = (rest: ReadType) => ReadType;

type InputType = {
  part: IssueType["in"];
  name?: string;
  store(context: Context, output: UntypedInputType): void;
};

/** Puts a validator's output on the context, or adds to the failures, and goes on. */
function accepting(
  { part, name, store }: InputType,
  rest: ReadType,
): (output: unknown, context: Context, failures: LocatedFailureType[]) => Awaitable<OutcomeType> {
  return function accept(output, context, failures): Awaitable<OutcomeType> {
    // Only a validator's own promise is waited for: a client's data may have a key named `then`.
    if (output instanceof Promise) return output.then((awaited) => accept(awaited, context, failures));
    if (output instanceof Invalid) {
      for (const failure of output.failures) {
        failures.push({ ...failure, in: part, path: [name, failure.path].filter(Boolean).join(".") });
      }
    }
    store(context, output as UntypedInputType);
    return rest(context, failures);
  };
}

function reader(input: InputType, validate: (context: Context) => unknown): ReaderType {
  return (rest) => {
    const accept = accepting(input, rest);
    return (context, failures) => accept(validate(context), context, failures);
  };
}

function parameterReader(name: string, validate: ValidatorType): ReaderType {
  const store: InputType["store"] = ({ params }, output) => {
    params[name] = output;
  };
  return reader({ part: "params", name, store }, ({ params }) => validate(params[name]));
}

const queriesInput: InputType = {
  part: "queries",
  store(context, output) {
    context.queries = output;
  },
};

const payloadInput: InputType = {
  part: "payload",
  store(context, output) {
    context.payload = output;
  },
};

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
  return (rest) => {
    const accept = accepting(payloadInput, rest);
    return (context, failures) => {
      const { header, services } = context;
      if (!route.payload && !header.has("content-length") && !header.has("transfer-encoding")) {
        return rest(context, failures);
      }
      const contentType = header.get("content-type") ?? "";
      return context.readBody(contentType, (bytes) => {
        const body = parseBody(bytes, contentType, services.limits);
        return accept(body instanceof Promise ? body.then(validate) : validate(body), context, failures);
      });
    };
  };
}

function readingAll(readers: readonly ReaderType[]): StepType {
  return (next) => {
    const finish: ReadType = (context, failures) => {
      if (failures.length > 0) throw new ValidationException(failures);
      return next(context);
    };
    const read = readers.reduceRight((rest, wrap) => wrap(rest), finish);
    return (context) => read(context, []);
  };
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
  if (route.queries) {
    const validate = compileText(route.queries, { maxDepth });
    readers.push(reader(queriesInput, ({ queries }) => validate(queries)));
  }
  if (route.method !== "GET" && route.method !== "HEAD") readers.push(payloadReader(route, maxDepth));
  return readers.length > 0 ? readingAll(readers) : undefined;
}

/** Validates the payload of a socket message. */
export function messagePayloadStep({ payload }: RouteConfigType): StepType | undefined {
  if (!payload) return undefined;
  const validate = compileJson(payload);
  return readingAll([reader(payloadInput, (context) => validate(context.payload))]);
}
