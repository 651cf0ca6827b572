import { afterAll, setDefaultTimeout } from "bun:test";
import { cleanUp } from "./scratch.js";

// A guard against hangs, far above what any test needs.
setDefaultTimeout(120_000);
afterAll(cleanUp, 120_000);
