import { timingSafeEqual } from "node:crypto";
import { misuse } from "./refusals.js";
import type { ICookies } from "./types/context.js";

/** The name is signed too, so that a value cannot be moved to another cookie. */
function signatureOf(name: string, value: string, secret: string): string {
  return new Bun.CryptoHasher("sha256", secret).update(`cookie:${name}=${value}`).digest("base64url");
}

function required(secrets: readonly string[]): string {
  const [current] = secrets;
  if (current) return current;
  throw misuse("E_NO_SECRET", "Signed cookies need a secret. Set APP_SECRET, or pass createApp({ secret }).");
}

export function signCookie(name: string, value: string, secrets: readonly string[]): string {
  return `${value}.${signatureOf(name, value, required(secrets))}`;
}

export class Cookies implements ICookies {
  readonly #values: Bun.CookieMap;
  readonly #secrets: readonly string[];

  constructor(header: string | null, secrets: readonly string[]) {
    this.#values = new Bun.CookieMap(header ?? "");
    this.#secrets = secrets;
  }

  get(name: string): string | null {
    return this.#values.get(name);
  }

  getSigned(name: string): string | null {
    required(this.#secrets);
    const signed = this.get(name) ?? "";
    const dot = signed.lastIndexOf(".");
    if (dot === -1) return null;
    const value = signed.slice(0, dot);
    const given = Buffer.from(signed.slice(dot + 1));
    const isGenuine = this.#secrets.some((secret) => {
      const expected = Buffer.from(signatureOf(name, value, secret));
      return given.length === expected.length && timingSafeEqual(given, expected);
    });
    return isGenuine ? value : null;
  }
}
