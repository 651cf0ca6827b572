import type { OpenApiSettingsType } from "@bannock/codegen";
import { bodyReply, type Reply } from "@bannock/http/internal";
import type { EndpointType } from "../../core/dispatch/dispatch.js";
import { serving } from "../../core/endpoint.js";
import type { PipelineType } from "../../core/feature.js";
import { JSON_TYPE } from "../../core/responder.js";
import type { MountedRouteType } from "../../core/runtime.js";
import { compose } from "../../core/step.js";

type RepliesType = Record<"document" | "page", Reply>;

export type ServedOpenApiType = OpenApiSettingsType & {
  /** The reference page. Defaults to `/docs`. */
  pagePath?: string;
  /** Defaults to `/openapi.json`. */
  documentPath?: string;
};

/** The OpenAPI document and its reference page. They pass the app's middleware, which can guard them. */
export function openApiEndpoints(
  { pagePath = "/docs", documentPath = "/openapi.json", ...settings }: ServedOpenApiType,
  routes: readonly MountedRouteType[],
  pipeline: PipelineType,
): EndpointType[] {
  async function build(): Promise<RepliesType> {
    const { generateOpenApi } = await import("@bannock/codegen");
    const { renderReferencePage } = await import("@bannock/codegen/internal");
    const rendersErrors = pipeline.options.renderError !== undefined;
    const document = generateOpenApi(routes, { ...settings, rendersErrors });
    const { markup, headers } = renderReferencePage(document, documentPath);
    return {
      document: bodyReply(200, JSON.stringify(document), { "content-type": JSON_TYPE }),
      page: bodyReply(200, markup, headers),
    };
  }

  // Built at the first request, so that a start pays nothing for it.
  let replies: Promise<RepliesType> | undefined;
  function endpoint(path: string, name: keyof RepliesType): EndpointType {
    const answer = async (): Promise<Reply> => {
      replies ??= build();
      return (await replies)[name];
    };
    return { method: "GET", path, serve: serving(compose(pipeline.appSteps(), answer), pipeline) };
  }
  return [endpoint(documentPath, "document"), endpoint(pagePath, "page")];
}
