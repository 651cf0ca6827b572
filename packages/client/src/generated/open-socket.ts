import { Exception } from "@bannock/exception";
import type { Fetcher } from "../fetcher/fetcher.js";
import { headersOf } from "../fetcher/headers.js";
import type { EndpointType, QueriesType } from "../fetcher/types.js";
import { urlOf } from "../fetcher/url.js";
import { Socket, type SocketOptionsType } from "../socket/index.js";

/** The options of one connection to a route, with the queries of its URL. */
export type SocketCallOptionsType<Queries extends object = QueriesType> = SocketOptionsType & {
  queries?: Queries;
};

/** For generated code: connects to a route. With no `token` option, that of the `Authorization` header serves. */
export function openSocket<Send, Receive, Reply>(
  { config }: Fetcher,
  endpoint: Omit<EndpointType, "method">,
  params: object | undefined,
  ...layers: (SocketCallOptionsType<object> | undefined)[]
): Socket<Send, Receive, Reply> {
  const token = async (): Promise<string | undefined> =>
    /^(?:Bearer|Token) +(\S+)$/i.exec((await headersOf(config.headers)).get("authorization") ?? "")?.[1];
  const given = [config.socket, ...layers].flatMap((layer) => Object.entries(layer ?? {}));
  const { queries, ...options }: SocketCallOptionsType<object> = Object.fromEntries(
    given.filter(([, value]) => value !== undefined),
  );
  const url = urlOf(config.baseURL, endpoint, { params, queries });
  if (typeof url !== "string") throw new Exception(url.detail, { status: 400, code: url.code });
  return new Socket(url, { token, ...options });
}
