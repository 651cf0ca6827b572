import { Exception } from "@bannock/exception";
import type { Fetcher } from "../fetcher/fetcher.js";
import { headersOf } from "../fetcher/headers.js";
import type { EndpointType, QueriesType } from "../fetcher/types.js";
import { urlOf } from "../fetcher/url.js";
import { Socket, type SocketMemberType, type SocketOptionsType } from "../socket/index.js";

/** The options of one connection to a route, with the queries of its URL. */
export type SocketCallOptionsType<Queries extends object = QueriesType> = SocketOptionsType & {
  queries?: Queries;
};

/** A `Socket` whose members have the fields that its route's `presence` lists. */
export interface IPresenceSocket<Send, Receive, Reply, Member extends SocketMemberType>
  extends Socket<Send, Receive, Reply> {
  readonly members: readonly Member[];
  onPresence(
    listener: (
      members: readonly Member[],
      change: { event: "state"; members: Member[] } | { event: "join" | "leave"; member: Member },
    ) => void,
  ): () => void;
}

export async function readBearerToken({ headers }: Fetcher["config"]): Promise<string | undefined> {
  const authorization = (await headersOf(headers)).get("authorization") ?? "";
  return /^(?:Bearer|Token) +(\S+)$/i.exec(authorization)?.[1];
}

/** For generated code: connects to a route. With no `token` option, that of the `Authorization` header serves. */
export function openSocket<Send, Receive, Reply, Member extends SocketMemberType>(
  { config }: Fetcher,
  endpoint: Omit<EndpointType, "method">,
  params: object | undefined,
  ...layers: (SocketCallOptionsType<object> | undefined)[]
): IPresenceSocket<Send, Receive, Reply, Member> {
  const token = (): Promise<string | undefined> => readBearerToken(config);
  const given = [config.socket, ...layers].flatMap((layer) => Object.entries(layer ?? {}));
  const { queries, ...options }: SocketCallOptionsType<object> = Object.fromEntries(
    given.filter(([, value]) => value !== undefined),
  );
  const url = urlOf(config.baseURL, endpoint, { params, queries });
  if (typeof url !== "string") throw new Exception(url.detail, { status: 400, code: url.code });
  return new Socket(url, { token, ...options }) as IPresenceSocket<Send, Receive, Reply, Member>;
}
