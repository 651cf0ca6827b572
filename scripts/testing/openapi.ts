import { join } from "node:path";
import { Validator } from "@seriousme/openapi-schema-validator";
import { Ajv2020 } from "ajv/dist/2020.js";
import { run } from "./run.js";
import { projectFolder, repositoryRoot } from "./scratch.js";

/** The published schema of OpenAPI 3.1 leaves Schema Objects open, so they are checked apart. */
function schemasIn(value: unknown, key = ""): unknown[] {
  if (typeof value !== "object" || value === null) return [];
  if (key === "schema") return [value];
  if (key === "schemas") return Object.values(value);
  return Object.entries(value).flatMap(([name, child]) => schemasIn(child, name));
}

/** What third-party validators find wrong with an OpenAPI document, broken references included. `[]` is valid. */
export async function openApiProblems(document: object): Promise<string[]> {
  const { valid, errors = "invalid" } = await new Validator().validate(structuredClone({ ...document }));
  if (!valid) return [errors].flat().map((error) => JSON.stringify(error));
  const ajv = new Ajv2020({ strict: false });
  return schemasIn(document).flatMap((schema) =>
    ajv.validateSchema(schema as object) ? [] : ajv.errorsText(),
  );
}

export type ThirdPartyClientType = {
  /** A function for each operation, and `defaults`, whose `headers` go with every request. */
  api: Record<string, unknown>;
  /** Holds the client as `client.ts`, for `typecheckFolder`. */
  folder: string;
};

/**
 * A client that oazapfts generates from `document`. It brings its own TypeScript, with the classic compiler API.
 *
 * @example
 * const { api } = await thirdPartyClient(document, server.url);
 * const { status, data } = await api.apiUsersShow(7);
 */
export async function thirdPartyClient(
  document: object,
  baseUrl: string | URL,
): Promise<ThirdPartyClientType> {
  const folder = await projectFolder({ "openapi.json": JSON.stringify(document) });
  const generator = join(repositoryRoot, "node_modules/.bin/oazapfts");
  const command = [process.execPath, generator, "openapi.json", "client.ts", "--futureStripLegacyMethods"];
  const { exitCode, output } = await run(command, { cwd: folder });
  if (exitCode !== 0) throw new Error(`oazapfts failed: ${output}`);
  const api = await import(join(folder, "client.ts"));
  api.defaults.baseUrl = new URL(baseUrl).href;
  return { api, folder };
}
