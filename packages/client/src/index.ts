export { ApiError, unwrap } from "./api-error.js";
export { type ClientType, Fetcher } from "./fetcher/fetcher.js";
export type {
  CallOptionsType,
  EndpointType,
  FetcherOptionsType,
  HeadersType,
  InputType,
  QueriesType,
  RequestOptionsType,
  ResponseDataType,
  ResponseErrorType,
  StreamBodyType,
  StreamEventType,
} from "./fetcher/types.js";
export { bindAction } from "./generated/bind-action.js";
export { type IPresenceSocket, openSocket, type SocketCallOptionsType } from "./generated/open-socket.js";
export type { RecursiveType } from "./generated/recursive.js";
export { type EventStreamType, type StreamCallType, streamCall } from "./generated/stream-call.js";
export { LiveClient } from "./live/live-client.js";
export * from "./socket/index.js";
