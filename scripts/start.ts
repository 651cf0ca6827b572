import { install, runApp } from "./workspace.js";

install("--filter", "!benchmarks");
await runApp("conduit", "src/main.ts");
