import { defineCommand } from "../frame/command.js";

export default defineCommand({
  description: "Check translation catalogues, and write their types",
  examples: ["bannock i18n check", "bannock i18n types"],
  subCommands: {
    check: () => import("../i18n/check.js"),
    types: () => import("../i18n/types.js"),
  },
});
