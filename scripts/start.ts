import { installLightly } from "./light-install.js";
import { runApp } from "./workspace.js";

installLightly();
await runApp("conduit", "src/main.ts");
