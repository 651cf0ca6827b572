import { join } from "node:path";
import { createApp } from "bannock/app";
import { ConduitPermission } from "./access/conduit-permission";
import * as access from "./access/controllers";
import * as accounts from "./accounts/controllers";
import { Tokens } from "./accounts/tokens";
import * as articles from "./articles/controllers";
import * as comments from "./comments/controllers";
import { database } from "./database";
import * as drafts from "./drafts/controllers";
import { renderError } from "./errors/render-error";
import { errorResponse } from "./errors/schemas";
import * as favorites from "./favorites/controllers";
import * as profiles from "./profiles/controllers";
import * as tags from "./tags/controllers";
import { translator } from "./translator";

const features = [access, accounts, articles, comments, drafts, favorites, profiles, tags];

export default createApp({
  prefix: "/api",
  controllers: features.flatMap((feature) => Object.values(feature)),
  database,
  redis: Bun.env.REDIS_URL || undefined,
  authenticate: (context) => context.resolve(Tokens).authenticate(context),
  permission: ConduitPermission,
  requireAccessDecision: "records",
  translator,
  renderError,
  compress: true,
  // Any RealWorld front end may call this API. Tokens travel in a header, never in a cookie.
  cors: true,
  securityHeaders: {
    "content-security-policy": "default-src 'self'; img-src 'self' https: data:; base-uri 'none'",
  },
  openapi: {
    title: "Conduit",
    description: "The RealWorld API, with drafts and live comments.",
    errorSchema: errorResponse,
    securitySchemes: {
      token: {
        type: "apiKey",
        in: "header",
        name: "Authorization",
        description: "Its value is: Token <jwt>",
      },
    },
    serve: true,
  },
  static: { entry: join(import.meta.dir, "web/index.html") },
});
