// `bannock new` for a fresh clone, which has no dependencies yet and perhaps no Bun: `npm run new ../my-app`.
import { installLightly } from "./light-install.js";

installLightly();
const bin = Bun.resolveSync("../packages/cli/src/bin.ts", import.meta.dir);
const child = Bun.spawn([process.execPath, bin, "new", ...Bun.argv.slice(2)], {
  stdio: ["ignore", "inherit", "inherit"],
});
process.exit(await child.exited);
