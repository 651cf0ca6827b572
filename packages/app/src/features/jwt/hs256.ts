// HS256 by Bun's synchronous HMAC. WebCrypto's takes a thread hop, which costs ten times the hash itself.
import { isObject, isObjectOrList } from "@bannock/common/objects";
import { isSameSignature } from "@bannock/common/signatures";

export type PayloadType = Record<string, unknown>;

/** Whom a token must come from, and be meant for. */
export type PartiesType = { issuer?: string; audience?: string };

const MOST_REMEMBERED = 5000;
const LONGEST_REMEMBERED = 1024;

const utf8 = new TextDecoder("utf-8", { fatal: true });

function encodePart(value: object): string {
  return Buffer.from(JSON.stringify(value)).toString("base64url");
}

function decodePart(part: string): string | undefined {
  try {
    return utf8.decode(Uint8Array.fromBase64(part, { alphabet: "base64url" }));
  } catch {
    return undefined;
  }
}

function parseObject(text: string): PayloadType | undefined {
  try {
    const value = JSON.parse(text);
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
  const header = parseObject(decodePart(text) ?? "");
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

/** The JSON text of a genuine token's payload. Nothing in a token is read before its signature has passed. */
function openToken(token: string, secret: string): string | undefined {
  const parts = token.split(".");
  if (parts.length !== 3) return undefined;
  const [header = "", body = "", signature = ""] = parts;
  if (!isGenuine(token.slice(0, header.length + 1 + body.length), signature, secret)) return undefined;
  return isKnownHeader(header) ? decodePart(body) : undefined;
}

/**
 * Gives the function that reads the payload of a genuine token that holds now. A client sends one token many times,
 * so a token that has passed is remembered and not hashed again. Its claims are still copied and tested for each
 * call: it expires on time, and no two callers share an object.
 */
export function createHs256Verifier(
  secret: string,
  parties: PartiesType,
): (token: string) => PayloadType | undefined {
  /** Claims that hold an object or a list are kept as text, since parsing is the quickest deep copy. */
  const genuine = new Map<string, PayloadType | string>();

  function remember(token: string, text: string, payload: PayloadType): void {
    if (token.length > LONGEST_REMEMBERED) return;
    if (genuine.size === MOST_REMEMBERED) genuine.clear();
    const kept = Object.values(payload).some(isObjectOrList) ? text : { ...payload };
    // A copy, since a piece of a header would keep the whole header alive.
    genuine.set(Buffer.from(token).toString(), kept);
  }

  return (token) => {
    const known = genuine.get(token);
    const claims = known ?? openToken(token, secret);
    if (claims === undefined) return undefined;
    const payload = typeof claims === "string" ? parseObject(claims) : { ...claims };
    if (!payload || !isCurrent(payload) || !isBetween(payload, parties)) return undefined;
    if (known === undefined) remember(token, claims as string, payload);
    return payload;
  };
}
