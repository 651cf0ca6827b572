import { install, runApp } from "./workspace.js";

install();
await runApp("benchmarks", "src/main.ts");
