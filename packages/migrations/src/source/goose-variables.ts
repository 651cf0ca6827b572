const SWITCH = /^[ \t]*--[ \t]*\+goose[ \t]+envsub[ \t]+(on|off)\b/i;
const VARIABLE = /\$(?:\$|([a-z_]\w*)|\{([a-z_]\w*)(?:(:?)([-?])([^}]*))?\})/gi;

/**
 * Fills in the environment's variables between goose's `ENVSUB ON` and `ENVSUB OFF`. `before` is the file's text
 * ahead of `script`. goose reads a variable that is not set as empty; here it is listed as `unset`.
 */
export function fillVariables(script: string, before: string): { filled: string; unset: string[] } {
  const unset: string[] = [];
  const fill = (
    whole: string,
    bare?: string,
    braced?: string,
    colon?: string,
    sign?: string,
    other = "",
  ): string => {
    const name = bare ?? braced;
    if (name === undefined) return whole;
    const value = process.env[name];
    if (value !== undefined && !(colon && value === "")) return value;
    if (sign !== "-") unset.push(name);
    return other;
  };
  let isOn = false;
  const noteSwitch = (line: string): void => {
    const word = SWITCH.exec(line)?.[1];
    if (word) isOn = word.toLowerCase() === "on";
  };
  before.split("\n").forEach(noteSwitch);
  const lines = script.split("\n").map((line) => {
    noteSwitch(line);
    return isOn && !/^\s*--/.test(line) ? line.replace(VARIABLE, fill) : line;
  });
  return { filled: lines.join("\n"), unset };
}
