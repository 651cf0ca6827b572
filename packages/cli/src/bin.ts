#!/usr/bin/env bun
import { bannock } from "./bannock.js";
import { runCli } from "./frame/run-cli.js";

process.exitCode = await runCli(bannock, process.argv.slice(2));
