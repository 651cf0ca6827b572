import { Environment } from "@bannock/http";
import { bodyReply, type Reply } from "@bannock/http/internal";
import type { EndpointType } from "../dispatch/dispatch.js";
import type { MountedRouteType } from "../load-routes.js";
import { unmatchedEndpoint } from "../pipeline/pipeline.js";
import { JSON_TYPE } from "../pipeline/responder.js";
import type { RuntimeType } from "../runtime.js";

type RepliesType = Record<"document" | "page", Reply>;

/** The OpenAPI document and its reference page. They pass the app's middleware, which can guard them. */
export function openApiEndpoints(runtime: RuntimeType, routes: readonly MountedRouteType[]): EndpointType[] {
  const { openapi = {}, renderError } = runtime.options;
  const { env } = runtime.services.app.env;
  const {
    serve = env !== Environment.PRODUCTION && env !== Environment.STAGING,
    pagePath = "/docs",
    documentPath = "/openapi.json",
    ...settings
  } = typeof openapi === "boolean" ? { serve: openapi } : openapi;
  if (!serve) return [];

  async function build(): Promise<RepliesType> {
    const [{ generateOpenApi }, { pageReply }] = await Promise.all([
      import("@bannock/codegen"),
      import("./page/page.js"),
    ]);
    const document = generateOpenApi(routes, { ...settings, rendersErrors: renderError !== undefined });
    return {
      document: bodyReply(200, JSON.stringify(document), { "content-type": JSON_TYPE }),
      page: pageReply(document, documentPath),
    };
  }

  // Built at the first request, so that a start pays nothing for it.
  let replies: Promise<RepliesType> | undefined;
  const endpoint = (path: string, name: keyof RepliesType): EndpointType => ({
    method: "GET",
    path,
    serve: unmatchedEndpoint(runtime, undefined, async () => {
      replies ??= build();
      return (await replies)[name];
    }),
  });
  return [endpoint(documentPath, "document"), endpoint(pagePath, "page")];
}
