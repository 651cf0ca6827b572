import { join } from "node:path";
import { generateOpenApi } from "@bannock/codegen";
import { diffDocuments } from "@bannock/codegen/diff";
import { defaultRoles, type IRoles } from "@bannock/permission";
import { readCommitted, readSaved } from "../diff/earlier-document.js";
import { printReport } from "../diff/report.js";
import { defineCommand } from "../frame/command.js";
import { print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { readDocumentOptions } from "../generate/generate.js";
import { outArgument } from "../generate/output-folder.js";
import { appArgument, loadAppQuietly } from "../load-app.js";

export default defineCommand({
  description: "Compare the app with an earlier OpenAPI document, and fail if a change may break its clients",
  examples: [
    "bannock diff --against main",
    "bannock diff released/openapi.json",
    "bannock diff --against v1.4.0 --json",
  ],
  args: {
    file: { type: "positional", required: false, description: "The earlier openapi.json" },
    against: {
      type: "string",
      valueHint: "ref",
      description: "Take the file from this git branch, tag or commit",
    },
    app: appArgument,
    out: { ...outArgument, description: "Where --against looks for openapi.json, if no file is named" },
    json: { type: "boolean", description: "Print the changes as JSON" },
  },
  async run({ args }) {
    if (!args.file && !args.against) {
      throw new UsageError(
        "Name the earlier document: bannock diff <openapi.json>, or bannock diff --against <git ref>.",
      );
    }
    const file = args.file ?? join(args.out, "openapi.json");
    const earlier = args.against ? readCommitted(file, args.against) : readSaved(file);

    const { routes, options } = await loadAppQuietly(args.app);
    const roles: IRoles = options.roles ?? defaultRoles;
    const current = generateOpenApi(routes, readDocumentOptions(options));
    const diff = await diffDocuments(earlier, current, (role) =>
      roles.has(role) ? roles.holdersOf(role) : [],
    );

    const safe = diff.changes.every(({ verdict }) => verdict === "safe");
    if (args.json) print(JSON.stringify({ safe, ...diff }, null, 2));
    else printReport(diff, earlier.source);
    return safe ? 0 : 1;
  },
});
