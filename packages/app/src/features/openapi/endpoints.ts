import type { OpenApiSettingsType } from "@bannock/codegen";
import { bodyReply, type Reply } from "@bannock/http/internal";
import type { EndpointType } from "../../core/dispatch/dispatch.js";
import { serving } from "../../core/endpoint.js";
import type { PipelineType } from "../../core/feature.js";
import { JSON_TYPE } from "../../core/responder.js";
import type { MountedRouteType } from "../../core/runtime.js";
import { compose } from "../../core/step.js";
import { findScalarScript, readScalarScript, renderScalarPage } from "./scalar.js";

type RepliesType = Record<"document" | "page", Reply>;

export type ServedOpenApiType = OpenApiSettingsType & {
  /** The reference page. Defaults to `/docs`. */
  pagePath?: string;
  /** Defaults to `/openapi.json`. */
  documentPath?: string;
  /** Serves `@scalar/api-reference` as the page, where calls can be tried. */
  ui?: "scalar";
};

/** The OpenAPI document and its reference page. They pass the app's middleware, which can guard them. */
export function openApiEndpoints(
  { pagePath = "/docs", documentPath = "/openapi.json", ui, ...settings }: ServedOpenApiType,
  routes: readonly MountedRouteType[],
  pipeline: PipelineType,
): EndpointType[] {
  const scalarFile = ui && findScalarScript();
  const scalarPath = `${pagePath.replace(/\/$/, "")}/scalar.js`;

  async function build(): Promise<RepliesType> {
    const { generateOpenApi } = await import("@bannock/codegen");
    const { renderReferencePage } = await import("@bannock/codegen/internal");
    const rendersErrors = pipeline.options.renderError !== undefined;
    const document = generateOpenApi(routes, { ...settings, rendersErrors });
    const documentReply = bodyReply(200, JSON.stringify(document), { "content-type": JSON_TYPE });
    if (scalarFile) {
      const about = { title: document.info.title, servers: settings.servers ?? [] };
      return { document: documentReply, page: renderScalarPage(about, documentPath, scalarPath) };
    }
    const { markup, headers } = renderReferencePage(document, documentPath);
    return { document: documentReply, page: bodyReply(200, markup, headers) };
  }

  // Built at the first request, so that a start pays nothing for it.
  let replies: Promise<RepliesType> | undefined;
  async function readReply(name: keyof RepliesType): Promise<Reply> {
    replies ??= build();
    return (await replies)[name];
  }

  function endpoint(path: string, answer: () => Promise<Reply>): EndpointType {
    return { method: "GET", path, serve: serving(compose(pipeline.appSteps(path), answer), pipeline) };
  }
  return [
    endpoint(documentPath, () => readReply("document")),
    endpoint(pagePath, () => readReply("page")),
    ...(scalarFile ? [endpoint(scalarPath, () => readScalarScript(scalarFile))] : []),
  ];
}
