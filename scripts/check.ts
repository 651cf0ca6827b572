import { install, root } from "./workspace.js";

const checks = [
  ["biome", "ci", "--error-on-warnings", "."],
  ["tsc", "-p", "."],
  // A git install is compiled with the user's settings, and `bun init` leaves the DOM out.
  ["tsc", "-p", ".", "--lib", "ESNext"],
  ["tsc", "-p", "apps/conduit"],
  ["tsc", "-p", "apps/benchmarks"],
  ["knip", "--treat-config-hints-as-errors"],
];

install();
const failed = checks.filter((command) => {
  console.log(`$ ${command.join(" ")}`);
  const stdio: ["ignore", "inherit", "inherit"] = ["ignore", "inherit", "inherit"];
  return !Bun.spawnSync([process.execPath, "run", "--bun", ...command], { cwd: root, stdio }).success;
});
for (const command of failed) console.error(`Failed: ${command.join(" ")}`);
process.exitCode = failed.length > 0 ? 1 : 0;
