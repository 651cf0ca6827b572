import { type } from "bannock/validation";

export const profile = type({
  username: "string",
  bio: "string | null",
  image: "string | null",
  following: "boolean",
});

export type ProfileType = typeof profile.infer;

export const profileResponse = type({ profile });
