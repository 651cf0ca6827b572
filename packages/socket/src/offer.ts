import type { PositionType } from "./brokers/broker.js";

export const PROTOCOL = "bannock";
/** Picked for a connection that opens only to be told why it is refused. */
export const REFUSED_PROTOCOL = "bannock.refused";

/** What a client says in its subprotocols, the only header that a browser lets it set. */
export type OfferType = {
  protocols: string[];
  token: string | undefined;
  resume: PositionType | undefined;
  client: string | undefined;
};

function tokenFrom(encoded: string | undefined): string | undefined {
  // Unlike `decodeURIComponent`, this never throws. What no header could carry is no token.
  const token = encoded && new URLSearchParams(`t=${encoded.replace(/[+&]/g, encodeURIComponent)}`).get("t");
  return token && /^[\x20-\x7e\xa0-\xff]+$/.test(token) ? token : undefined;
}

/** A position that cannot be read is in no history, so it gets `resync`. */
function positionFrom(text: string): PositionType {
  const [, epoch = "", seq = 0] = /^([\w-]{1,64})\.(\d{1,15})$/.exec(text) ?? [];
  return { epoch, seq: Number(seq) };
}

export function readOffer(header: string | null): OfferType {
  const protocols = header?.split(",").map((protocol) => protocol.trim()) ?? [];
  const offered = (name: string): string | undefined => {
    const prefix = `${PROTOCOL}.${name}.`;
    return protocols.find((protocol) => protocol.startsWith(prefix))?.slice(prefix.length);
  };
  const resume = offered("resume");
  return {
    protocols,
    token: tokenFrom(offered("token")),
    resume: resume === undefined ? undefined : positionFrom(resume),
    client: offered("client")?.slice(0, 64),
  };
}
