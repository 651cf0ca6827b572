import { Exception } from "@bannock/exception";

export function missingProvider(user: string, provider: string): Exception {
  return new Exception(`${user} needs <${provider}> above it in the tree.`, {
    code: "E_MISSING_PROVIDER",
    expose: false,
  });
}
