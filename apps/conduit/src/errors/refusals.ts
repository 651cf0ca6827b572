import { Exception } from "bannock/exception";

type ResourceType = "article" | "comment" | "profile";

// Each message is a catalogue key, and `field` is what RealWorld's format files it under.

export function notFound(field: ResourceType): Exception {
  return new Exception("problems.notFound", { status: 404, data: { field } });
}

export function forbidden(field: ResourceType): Exception {
  return new Exception("problems.forbidden", { status: 403, data: { field } });
}

export function taken(field: "email" | "username"): Exception {
  return new Exception("problems.taken", { status: 409, code: "E_TAKEN", data: { field } });
}

export function wrongCredentials(): Exception {
  return new Exception("problems.credentials", {
    status: 401,
    code: "E_CREDENTIALS",
    data: { field: "credentials" },
  });
}
