import type { LanguageType } from "@bannock/http/internal";
import type * as EmptyEnglish from "./empty-english.js";

/** English with an empty catalogue, loaded when a request first asks for `t` or `lang`. */
export function withoutTranslator(): () => LanguageType {
  let english: LanguageType | undefined;
  return () => {
    // A getter of the context cannot wait for `import()`.
    english ??= (require("./empty-english.js") as typeof EmptyEnglish).createEmptyEnglish();
    return english;
  };
}
