import { appArgument } from "../load-app.js";

export const serveFlags = {
  app: appArgument,
  port: {
    type: "string",
    alias: "p",
    valueHint: "number",
    description: "The port (default: PORT, else 3000)",
  },
  host: {
    type: "string",
    valueHint: "address",
    description: "The address to listen on (default: every one)",
  },
  migrate: { type: "boolean", default: true, description: "Apply pending migrations before serving" },
} as const;

/** What `dev` and `start` tell the process that serves. */
export type ServeSettingsType = {
  mode: "development" | "production";
  app: string;
  port: string | undefined;
  host: string | undefined;
  migrate: boolean;
  /** Where to write the client, if anywhere. */
  out?: string | undefined;
};
