import { isObject } from "@bannock/common/objects";
import { either, isBoolean, isText, listOf, recordOf, shaped } from "@bannock/common/options";
import { Environment } from "@bannock/http";
import { isSchema } from "@bannock/validation/internal";
import type { FeatureType, PartsType } from "../../core/feature.js";
import type { ServedOpenApiType } from "./endpoints.js";

/** `bannock generate` reads these too. */
export type OpenApiOptionsType = ServedOpenApiType & {
  /** Defaults to true, except in `production` and `staging`. */
  serve?: boolean;
};

export type OpenApiOptionType = {
  /** Serves OpenAPI and its reference page. `true` does so in production too. */
  openapi?: boolean | OpenApiOptionsType;
};

const isPlainPath = (path: unknown): boolean => isText(path) && /^(\/[\w~-][\w.~-]*)+$|^\/$/.test(path);

const isSettings = shaped({
  "serve?": isBoolean,
  "pagePath?": isPlainPath,
  "documentPath?": isPlainPath,
  "ui?": (ui) => ui === "scalar",
  "title?": isText,
  "version?": isText,
  "description?": isText,
  "servers?": listOf(isText),
  "securitySchemes?": recordOf((scheme) => isObject(scheme) && isText(scheme.type)),
  "errorSchema?": isSchema,
});

export const openapi: FeatureType<OpenApiOptionType, PartsType | undefined> = {
  options: {
    openapi: [
      either(isBoolean, isSettings),
      "true, false, or { serve?, pagePath?, documentPath?, ui?, title?, version?, description?, servers?, securitySchemes?, errorSchema? }",
    ],
  },
  async open({ options: { openapi: given = {} }, env, routes }) {
    const isPublic = env === Environment.PRODUCTION || env === Environment.STAGING;
    const { serve = !isPublic, ...settings } = typeof given === "boolean" ? { serve: given } : given;
    if (!serve) return undefined;
    const { openApiEndpoints } = await import("./endpoints.js");
    return { endpoints: (pipeline) => openApiEndpoints(settings, routes, pipeline) };
  },
};
