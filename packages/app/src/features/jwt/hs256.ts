// HS256 by Bun's synchronous HMAC. WebCrypto's takes a thread hop, which costs ten times the hash itself.
import { isObject } from "@bannock/common/objects";
import { isSameSignature } from "@bannock/common/signatures";

export type PayloadType = Record<string, unknown>;

/** Whom a token must come from, and be meant for. */
export type PartiesType = { issuer?: string; audience?: string };

const utf8 = new TextDecoder("utf-8", { fatal: true });

function encodePart(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString("base64url");
}

function decodePart(text: string): PayloadType | undefined {
  try {
    const value = JSON.parse(utf8.decode(Uint8Array.fromBase64(text, { alphabet: "base64url" })));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

const OWN_HEADER = encodePart({ alg: "HS256", typ: "JWT" });

function computeSignature(signed: string, secret: string): string {
  return new Bun.CryptoHasher("sha256", secret).update(signed).digest("base64url");
}

function isGenuine(signed: string, signature: string, secret: string): boolean {
  // Some libraries pad it.
  const given = signature.endsWith("=") ? signature.slice(0, -1) : signature;
  return isSameSignature(given, computeSignature(signed, secret));
}

/** `crit` lists extensions that a reader must understand, and we know none. */
function isKnownHeader(text: string): boolean {
  if (text === OWN_HEADER) return true;
  const header = decodePart(text);
  return header?.alg === "HS256" && header.crit === undefined;
}

function isCurrent({ exp, nbf = 0, iat = 0 }: PayloadType): boolean {
  if (typeof exp !== "number" || typeof nbf !== "number" || typeof iat !== "number") return false;
  const now = Math.floor(Date.now() / 1000);
  return nbf <= now && now < exp;
}

function isBetween({ iss, aud }: PayloadType, { issuer, audience }: PartiesType): boolean {
  if (issuer !== undefined && iss !== issuer) return false;
  return audience === undefined || aud === audience || (Array.isArray(aud) && aud.includes(audience));
}

export function signHs256(payload: PayloadType, secret: string): string {
  const signed = `${OWN_HEADER}.${encodePart(payload)}`;
  return `${signed}.${computeSignature(signed, secret)}`;
}

/** The payload of a genuine token that holds now. Nothing in it is read before its signature has passed. */
export function verifyHs256(token: string, secret: string, parties: PartiesType): PayloadType | undefined {
  const parts = token.split(".");
  if (parts.length !== 3) return undefined;
  const [header = "", body = "", signature = ""] = parts;
  if (!isGenuine(token.slice(0, header.length + 1 + body.length), signature, secret)) return undefined;
  const payload = isKnownHeader(header) ? decodePart(body) : undefined;
  return payload && isCurrent(payload) && isBetween(payload, parties) ? payload : undefined;
}
