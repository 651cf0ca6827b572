// In a module of its own because Bun's bundler may run a file's ES imports before its CommonJS ones, and
// tsyringe throws unless this polyfill came first.
import "reflect-metadata";
