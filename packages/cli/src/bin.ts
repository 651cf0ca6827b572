#!/usr/bin/env bun
import { bannock } from "./bannock.js";
import { runCli } from "./frame/run-cli.js";

// The user's files, once imported, may hold timers and connections that would keep the process alive.
process.exit(await runCli(bannock, process.argv.slice(2)));
