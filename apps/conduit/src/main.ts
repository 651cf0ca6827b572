import { Exception } from "bannock/exception";

// A taken port or a wrong setting needs a sentence, not a stack. Some are found as the modules load.
await import("./serve").catch((error) => {
  if (!(error instanceof Exception)) throw error;
  console.error(`Conduit could not start. ${error.message}`);
  process.exit(1);
});
