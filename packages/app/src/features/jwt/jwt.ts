import type { ContextType, IdentityType, UserType } from "@bannock/http";
import type { JWTPayload } from "jose";
import { ConfigException } from "../../core/config-exception.js";
import type { AuthenticateType } from "../../core/options.js";
import { type Awaitable, after } from "../../core/step.js";
import { createHs256Verifier, type PayloadType, signHs256 } from "./hs256.js";

/** What `sign` was given, with the token's own claims (`sub`, `iat`, `exp`). */
export type JwtClaimsType = IdentityType & JWTPayload;

export type JwtOptionsType = {
  /** 32 characters or more. Tokens are signed with HS256. */
  secret: string;
  /** The word before the token in `Authorization`. `Bearer` always works, since sockets use it. */
  scheme?: string;
  /** A cookie to read when there is no such header. */
  cookie?: string;
  /** Seconds. Defaults to a day. */
  expiresIn?: number;
  issuer?: string;
  audience?: string;
  /** Loads the current user, or gives null for one who is gone. Without it the claims are the user. */
  user?: (claims: JwtClaimsType, context: ContextType) => ReturnType<AuthenticateType>;
};

/** For tokens that an identity provider signs. */
export type JwksOptionsType = Pick<JwtOptionsType, "scheme" | "cookie" | "user"> & {
  /** Where the provider publishes its keys. */
  jwks: string | URL;
  issuer: string;
  audience: string;
};

export interface IJwt {
  /** For `createApp({ authenticate })`. A missing, forged or expired token makes a guest. */
  authenticate: AuthenticateType;
  /** Anyone who holds the token can read the claims, so give it no secrets. */
  sign<Claims extends IdentityType>(claims: Claims): Promise<string>;
  /** The claims of a genuine, unexpired token, else null. */
  verify(token: string): Promise<JwtClaimsType | null>;
}

type VerifierType = Omit<IJwt, "sign">;

type ReadClaimsType = (token: string) => Awaitable<JwtClaimsType | null>;

const DAY_SECONDS = 86_400;
const AUTHORIZATION = /^(\S+) +(\S+)$/;

function findToken(context: ContextType, scheme: string, cookie: string | undefined): string | null {
  const match = AUTHORIZATION.exec(context.header.get("authorization") ?? "");
  const given = match?.[1]?.toLowerCase();
  if (match && (given === "bearer" || given === scheme)) return match[2] as string;
  return cookie ? context.cookies.get(cookie) : null;
}

function dropTokenClaims({ sub, iat, exp, nbf, iss, aud, jti, ...user }: JwtClaimsType): UserType {
  return user as UserType;
}

function identify(payload: PayloadType | undefined, id: unknown): JwtClaimsType | null {
  if (!payload || (typeof id !== "string" && typeof id !== "number")) return null;
  payload.id = id;
  return payload as JwtClaimsType;
}

function createVerifier(readClaims: ReadClaimsType, options: JwtOptionsType | JwksOptionsType): VerifierType {
  const { scheme = "Bearer", cookie, user = dropTokenClaims } = options;
  const lowerScheme = scheme.toLowerCase();
  function signIn(claims: JwtClaimsType | null, context: ContextType): ReturnType<AuthenticateType> {
    if (!claims) return null;
    context.credentialExpiresAt = new Date(Number(claims.exp) * 1000);
    return user(claims, context);
  }
  return {
    verify: async (token) => (typeof token === "string" ? readClaims(token) : null),
    authenticate(context) {
      const token = findToken(context, lowerScheme, cookie);
      if (!token) return null;
      return after(readClaims(token), (claims) => signIn(claims, context));
    },
  };
}

function createOwnJwt(options: JwtOptionsType): IJwt {
  const { secret, expiresIn = DAY_SECONDS, issuer, audience } = options;
  if (typeof secret !== "string" || secret.length < 32) {
    throw new ConfigException(
      "createJwt needs a secret of 32 characters or more. Make one with: openssl rand -hex 32",
    );
  }
  if (!Number.isFinite(expiresIn)) {
    throw new ConfigException("createJwt: expiresIn must be a number of seconds.");
  }
  const verify = createHs256Verifier(secret, { issuer, audience });
  const readClaims: ReadClaimsType = (token) => {
    const payload = verify(token);
    return identify(payload, payload?.id ?? payload?.sub);
  };
  return {
    ...createVerifier(readClaims, options),
    async sign(claims) {
      const iat = Math.floor(Date.now() / 1000);
      const own = { sub: String(claims.id), iat, exp: iat + expiresIn, iss: issuer, aud: audience };
      return signHs256({ ...claims, ...own }, secret);
    },
  };
}

function createProviderJwt(options: JwksOptionsType): VerifierType {
  const url = URL.parse(String(options.jwks));
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new ConfigException(
      "createJwt: jwks must be the URL of the provider's keys, such as https://id.example.com/jwks.json.",
    );
  }
  if ("secret" in options) throw new ConfigException("createJwt takes a secret or jwks, not both.");
  if (!options.issuer || !options.audience) {
    throw new ConfigException(
      "createJwt: jwks needs an issuer and an audience. Without them, a token for another app would be accepted.",
    );
  }
  const loading = import("./provider.js").then((provider) => provider.createProviderVerifier(url, options));
  const readClaims: ReadClaimsType = async (token) => {
    const verify = await loading;
    const payload = await verify(token);
    return identify(payload, payload?.sub);
  };
  return createVerifier(readClaims, options);
}

/**
 * Signs and checks JSON Web Tokens. With `jwks`, it checks those of an identity provider.
 *
 * @example
 * const jwt = createJwt({ secret });
 * const app = createApp({ authenticate: jwt.authenticate });
 * const token = await jwt.sign({ id: 7, role: ERole.USER });
 */
export function createJwt(options: JwksOptionsType): Omit<IJwt, "sign">;
export function createJwt(options: JwtOptionsType): IJwt;
export function createJwt(options: JwtOptionsType | JwksOptionsType): VerifierType {
  return "jwks" in options ? createProviderJwt(options) : createOwnJwt(options);
}
