import { isUtf8 } from "node:buffer";
import { isSameSignature } from "@bannock/common/signatures";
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

/** A value that we did not write may hold a `%` that starts no escape, as in `50%-off`. It stays as it came. */
function decodeValue(value: string): string {
  // A header's bytes arrive as Latin-1, and browsers send what a script stored as UTF-8.
  const bytes = /[\x80-\xff]/.test(value) && Buffer.from(value, "latin1");
  const text = bytes && isUtf8(bytes) ? bytes.toString() : value;
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Of two cookies with one name, the first has the longer path, and wins. */
function splitCookies(header: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    const name = pair.slice(0, equals).trim();
    if (equals > 0 && !values.has(name)) values.set(name, pair.slice(equals + 1).trim());
  }
  return values;
}

export class Cookies implements ICookies {
  readonly #values: Map<string, string>;
  readonly #secrets: readonly string[];

  constructor(header: string | null, secrets: readonly string[]) {
    this.#values = splitCookies(header ?? "");
    this.#secrets = secrets;
  }

  readonly get = (name: string): string | null => {
    const value = this.#values.get(name);
    return value === undefined ? null : decodeValue(value);
  };

  readonly getSigned = (name: string): string | null => {
    required(this.#secrets);
    const signed = this.get(name) ?? "";
    const dot = signed.lastIndexOf(".");
    if (dot === -1) return null;
    const value = signed.slice(0, dot);
    const given = signed.slice(dot + 1);
    const isGenuine = this.#secrets.some((secret) =>
      isSameSignature(given, signatureOf(name, value, secret)),
    );
    return isGenuine ? value : null;
  };
}
