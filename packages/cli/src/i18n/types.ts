import { join } from "node:path";
import { defineCommand } from "../frame/command.js";
import { print } from "../frame/output.js";
import { UsageError } from "../frame/usage-error.js";
import { folderArguments, readFolder } from "./folder.js";
import { header, renderTypes } from "./render-types.js";

export default defineCommand({
  description: "Write the default catalogue as a type, so that keys and placeholder names are checked",
  examples: ["bannock i18n types", "bannock i18n types messages --out src/catalogue.ts --check"],
  args: {
    ...folderArguments,
    out: {
      type: "string",
      valueHint: "file",
      description: "Where to write (default: catalogue.ts in the folder)",
    },
    check: { type: "boolean", description: "Write nothing, and fail if the file is out of date" },
  },
  async run({ args }) {
    const { path, sources, defaultLocale } = readFolder(args);
    const out = args.out ?? join(path, "catalogue.ts");
    const wanted = renderTypes(sources[defaultLocale] as object);
    const file = Bun.file(out);
    const present = (await file.exists()) ? (await file.text()).replaceAll("\r\n", "\n") : undefined;
    if (present === wanted) return print(`${out} is up to date.`);
    if (present !== undefined && !present.startsWith(header)) {
      throw new UsageError(
        `${out} was not written by this command, so it is left alone. Choose another file with --out.`,
      );
    }
    if (args.check) throw new UsageError(`${out} is out of date. Run this command without --check.`);
    await Bun.write(out, wanted);
    print(`Wrote ${out} from the ${defaultLocale} catalogue.`);
  },
});
