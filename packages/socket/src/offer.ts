// A browser lets a WebSocket set one header only: the list of subprotocols that it offers, of which the server
// picks one. So a client's token, position and id travel in that list, as `bannock.<name>.<value>`.
// The "offer" is what the list says.

import type { PositionType } from "./brokers/broker.js";

export const PROTOCOL = "bannock";
/** Picked for a connection that opens only to be told why it is refused. */
export const REFUSED_PROTOCOL = "bannock.refused";

export type OfferType = {
  protocols: string[];
  token: string | undefined;
  resume: PositionType | undefined;
  client: string | undefined;
};

function decodeToken(encoded: string | undefined): string | undefined {
  if (!encoded) return undefined;
  // Unlike `decodeURIComponent`, this never throws.
  const token = new URLSearchParams(`t=${encoded.replace(/[+&]/g, encodeURIComponent)}`).get("t") ?? "";
  const fitsInHeader = /^[\x20-\x7e\xa0-\xff]+$/.test(token);
  return fitsInHeader ? token : undefined;
}

/** A position that cannot be read is in no history, so it gets `resync`. */
function decodePosition(text: string): PositionType {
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
    token: decodeToken(offered("token")),
    resume: resume === undefined ? undefined : decodePosition(resume),
    client: offered("client")?.slice(0, 64),
  };
}
