import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createJwt } from "bannock/app";
import type { IResponseBuilder } from "bannock/http";
import { UserRepository } from "./repositories/users";
import type { User } from "./schemas";

const COOKIE = "session";
const WEEK = 7 * 24 * 60 * 60;

/** Made on the first run, and kept beside the database. */
function storedSecret(): string {
  if (!existsSync("data/secret")) {
    mkdirSync("data", { recursive: true });
    writeFileSync("data/secret", crypto.getRandomValues(new Uint8Array(32)).toHex(), { mode: 0o600 });
  }
  return readFileSync("data/secret", "utf8");
}

export const jwt = createJwt({
  secret: process.env.APP_SECRET || storedSecret(),
  cookie: COOKIE,
  expiresIn: WEEK,
  user: ({ id }, context) => context.resolve(UserRepository).find(String(id)),
});

export async function signIn(response: IResponseBuilder, { id }: User) {
  response.cookie(COOKIE, await jwt.sign({ id }), { maxAge: WEEK });
}

export function signOut(response: IResponseBuilder) {
  response.clearCookie(COOKIE);
}
