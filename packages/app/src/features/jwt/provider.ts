import { Exception } from "@bannock/exception";
import { createRemoteJWKSet, errors, type JWTVerifyGetKey, jwtVerify } from "jose";
import type { PartiesType, PayloadType } from "./hs256.js";

/** Never a symmetric one: a provider's keys are public, so anyone could sign with them. */
const algorithms = ["RS", "PS", "ES"]
  .flatMap((family) => [`${family}256`, `${family}384`, `${family}512`])
  .concat("EdDSA", "Ed25519");

const KEEP_KEYS_MS = 600_000;
const FETCH_TIMEOUT_MS = 5000;
const RELOAD_WINDOW_MS = 30_000;
const RELOADS_PER_WINDOW = 5;

function isTokensFault(error: unknown): boolean {
  const faults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
  return faults.some((fault) => error instanceof fault);
}

/** An unknown key may be a new one, so the keys are fetched again. But not so often that strangers can flood the provider. */
function createKeyFinder(url: URL): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(url, {
    cacheMaxAge: KEEP_KEYS_MS,
    cooldownDuration: KEEP_KEYS_MS,
    timeoutDuration: FETCH_TIMEOUT_MS,
  });
  let reloads: number[] = [];

  function mayReload(): boolean {
    if (keys.reloading) return true;
    const now = performance.now();
    reloads = reloads.filter((time) => now - time < RELOAD_WINDOW_MS);
    if (reloads.length >= RELOADS_PER_WINDOW) return false;
    reloads.push(now);
    return true;
  }

  const find: JWTVerifyGetKey = async (header, token) => {
    try {
      return await keys(header, token);
    } catch (error) {
      if (!(error instanceof errors.JWKSNoMatchingKey) || !mayReload()) throw error;
      await keys.reload();
      return keys(header, token);
    }
  };

  return async (header, token) => {
    try {
      return await find(header, token);
    } catch (cause) {
      if (isTokensFault(cause)) throw cause;
      // As a 401 it would sign every user out.
      throw new Exception(`The keys at ${url.origin}${url.pathname} could not be read.`, {
        status: 503,
        code: "E_SERVICE_UNAVAILABLE",
        expose: false,
        cause,
      });
    }
  };
}

/** Gives the payload of a provider's genuine token, or undefined. It rejects while the provider is down. */
export function createProviderVerifier(
  url: URL,
  { issuer, audience }: PartiesType,
): (token: string) => Promise<PayloadType | undefined> {
  const rules = { algorithms, requiredClaims: ["exp"], issuer, audience };

  async function verifyWith(token: string, findKey: JWTVerifyGetKey): Promise<PayloadType | undefined> {
    try {
      return (await jwtVerify(token, findKey, rules)).payload;
    } catch (error) {
      if (!(error instanceof errors.JOSEError)) throw error;
      if (!(error instanceof errors.JWKSMultipleMatchingKeys)) return undefined;
      // A token that names no key may be signed with any of them.
      for await (const key of error) {
        const payload = await verifyWith(token, () => key);
        if (payload) return payload;
      }
      return undefined;
    }
  }

  const findKey = createKeyFinder(url);
  return (token) => verifyWith(token, findKey);
}
