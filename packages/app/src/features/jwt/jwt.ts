import type { ContextType, IdentityType, UserType } from "@bannock/http";
import { errors, type JWTPayload, jwtVerify, SignJWT } from "jose";
import { ConfigException } from "../../core/config-exception.js";
import type { AuthenticateType } from "../../core/options.js";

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

export interface IJwt {
  /** For `createApp({ authenticate })`. A missing, forged or expired token makes a guest. */
  authenticate: AuthenticateType;
  /** Anyone who holds the token can read the claims, so give it no secrets. */
  sign<Claims extends IdentityType>(claims: Claims): Promise<string>;
  /** The claims of a genuine, unexpired token, else null. */
  verify(token: string): Promise<JwtClaimsType | null>;
}

const DAY_SECONDS = 86_400;

function tokenOf(context: ContextType, { scheme = "Bearer", cookie }: JwtOptionsType): string | null {
  const [, given, token] = /^(\S+) +(\S+)$/.exec(context.header.get("authorization") ?? "") ?? [];
  if (token && ["bearer", scheme.toLowerCase()].includes(String(given).toLowerCase())) return token;
  return cookie ? context.cookies.get(cookie) : null;
}

function userFrom({ sub, iat, exp, nbf, iss, aud, jti, ...user }: JwtClaimsType): UserType {
  return user as UserType;
}

/**
 * Signs and checks JSON Web Tokens.
 *
 * @example
 * const jwt = createJwt({ secret });
 * const app = createApp({ authenticate: jwt.authenticate });
 * const token = await jwt.sign({ id: 7, role: ERole.USER });
 */
export function createJwt(options: JwtOptionsType): IJwt {
  const { secret, expiresIn = DAY_SECONDS, issuer, audience, user = userFrom } = options;
  if (typeof secret !== "string" || secret.length < 32) {
    throw new ConfigException(
      "createJwt needs a secret of 32 characters or more. Make one with: openssl rand -hex 32",
    );
  }
  if (!Number.isFinite(expiresIn))
    throw new ConfigException("createJwt: expiresIn must be a number of seconds.");
  const key = crypto.subtle.importKey("raw", Buffer.from(secret), { name: "HMAC", hash: "SHA-256" }, false, [
    "sign",
    "verify",
  ]);

  async function verify(token: string): Promise<JwtClaimsType | null> {
    try {
      const rules = { algorithms: ["HS256"], requiredClaims: ["exp"], issuer, audience };
      const { payload } = await jwtVerify(token, await key, rules);
      const id = payload.id ?? payload.sub;
      return typeof id === "string" || typeof id === "number" ? { ...payload, id } : null;
    } catch (error) {
      if (error instanceof errors.JOSEError) return null;
      throw error;
    }
  }

  async function signIn(token: string, context: ContextType): Promise<UserType | null | undefined> {
    const claims = await verify(token);
    if (!claims) return null;
    context.credentialExpiresAt = new Date(Number(claims.exp) * 1000);
    return user(claims, context);
  }

  return {
    verify,
    authenticate(context) {
      const token = tokenOf(context, options);
      return token ? signIn(token, context) : null;
    },
    async sign(claims) {
      const iat = Math.floor(Date.now() / 1000);
      const payload = {
        ...claims,
        sub: String(claims.id),
        iat,
        exp: iat + expiresIn,
        iss: issuer,
        aud: audience,
      };
      return new SignJWT(payload).setProtectedHeader({ alg: "HS256", typ: "JWT" }).sign(await key);
    },
  };
}
