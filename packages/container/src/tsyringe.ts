// tsyringe throws unless the polyfill has run, and it takes both imports to see to that. Bun's bundler runs ES
// modules before CommonJS ones, so it needs the first; Bun's runtime runs a CommonJS module as soon as it is
// loaded, so it needs the second.
import "./polyfill.js";
import "reflect-metadata";

export { container, inject, Lifecycle } from "tsyringe";
