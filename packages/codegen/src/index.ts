export { CodegenException } from "./codegen-exception.js";
export { type GeneratedType, generateFiles, generateOpenApi } from "./generate-files.js";
export type { RouteDocType } from "./json-doc.js";
export type { RouteInputType } from "./model/route.js";
export {
  routeConfigToFetcherString,
  routeConfigToJsonDoc,
  routeConfigToSocketString,
  routeConfigToTypeString,
  routeConfigToUseQueryString,
} from "./one-route.js";
export type { DocumentOptionsType } from "./openapi/document.js";
export type { OpenApiDocumentType, OpenApiSettingsType } from "./openapi/types.js";
