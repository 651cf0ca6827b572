export { Context, type ServicesType } from "./context.js";
export { isDevelopment, isEnvironment } from "./environment.js";
export { defaultLimits, type LimitsType } from "./limits.js";
export { misuse, refusal, refusals } from "./refusals.js";
export { type ParsedBodyType, parseBody } from "./request/body.js";
export { pullStream, refuseDeclaredSize } from "./request/body-reader.js";
export { readUpTo } from "./request/bytes.js";
export { hostNameOf } from "./request/client.js";
export { drainBody, mayHaveUnreadBody } from "./request/drain.js";
export { parseJson } from "./request/json.js";
export { decodeComponent, pathOf, queryOf } from "./request/target.js";
export { answerConditions, contentReply } from "./response/content.js";
export { type FoundFileType, fileReply, findFile } from "./response/files.js";
export { accumulates, mergeHeader, mergeHeaders } from "./response/headers.js";
export { correctRelayed, mayBeRelayed } from "./response/relayed.js";
export { type BodyType, bodyReply, type HeaderListType, PendingReply, Reply } from "./response/reply.js";
export type { LanguageType } from "./services.js";
export type { MiddlewareFunctionType, UntypedInputType } from "./types/context.js";
export type {
  ExtractParameters,
  HasParameters,
  ParameterCount,
  ParameterKeys,
  RouteParameters,
} from "./types/path.js";
export type { RegisteredType } from "./types/register.js";
export type { PartOf } from "./types/shape.js";
