import { Exception, type ProblemType } from "@bannock/exception";
import { type Context, refusal } from "@bannock/http/internal";
import { type OfferType, PROTOCOL, REFUSED_PROTOCOL } from "../offer.js";

/** For an answer that has an error status but is no `Exception`. */
export function statusException(status: number, data?: unknown): Exception {
  const { title } = new Exception("", { status }).toProblem();
  return new Exception(title, { status, data: typeof data === "object" && data ? { ...data } : undefined });
}

export function isUpgrade({ method, headers }: Request): boolean {
  return method === "GET" && headers.get("upgrade")?.toLowerCase() === "websocket";
}

/** A browser drops a connection that picks none of its subprotocols. Bun would pick the first, even a token. */
export function acceptedHeaders({ headers }: Response, { protocols }: OfferType): Headers {
  const picked = protocols.includes(PROTOCOL)
    ? PROTOCOL
    : protocols.find((name) => !name.startsWith(`${PROTOCOL}.`));
  if (picked && !headers.has("sec-websocket-protocol")) headers.set("sec-websocket-protocol", picked);
  return headers;
}

export async function readProblem(response: Response): Promise<ProblemType> {
  const { status, headers } = response;
  // Such as a middleware's redirect to the sign-in page.
  if (status < 400) return refusal("E_FORBIDDEN").toProblem();
  const isProblem = headers.get("content-type")?.startsWith("application/problem+json");
  const body = isProblem ? response.clone().json() : Promise.resolve({});
  const own = (await body.catch(() => ({}))) as Partial<ProblemType>;
  return { ...statusException(status).toProblem(), ...own, status };
}

/** Browsers hide the status of a failed upgrade, so our client is let in to be told, and then closed. */
export async function refuse(
  response: Response,
  { original, server }: Context,
  offer: OfferType,
): Promise<Response | undefined> {
  if (!offer.protocols.includes(PROTOCOL) || !isUpgrade(original)) return response;
  const protocol = offer.protocols.includes(REFUSED_PROTOCOL) ? REFUSED_PROTOCOL : PROTOCOL;
  const data = await readProblem(response);
  const isOpen = server.upgrade(original, { data, headers: { "sec-websocket-protocol": protocol } });
  return isOpen ? undefined : response;
}
