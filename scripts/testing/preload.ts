import { afterAll, setDefaultTimeout } from "bun:test";
import { cleanUp } from "./scratch.js";

// Bun applies this to the first test file alone; for a whole run `scripts/test.ts` passes --timeout.
setDefaultTimeout(120_000);
afterAll(cleanUp, 120_000);
