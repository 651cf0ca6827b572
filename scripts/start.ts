import { install, runApp } from "./workspace.js";

install();
await runApp("conduit", "src/main.ts");
