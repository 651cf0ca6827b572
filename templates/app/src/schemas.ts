import { type } from "bannock/validation";

export const User = type({ id: "string", name: "string" });
export type User = typeof User.infer;

export const Credentials = type({
  name: type("string.trim").to("0 < string <= 30"),
  password: "8 <= string <= 200",
});

export const NewNote = type({
  text: type("string.trim").to("0 < string <= 500"),
  visibility: "'private' | 'shared'",
});

export const Note = type({
  id: "string",
  text: "string",
  visibility: "'private' | 'shared'",
  authorId: "string",
  authorName: "string",
});
export type Note = typeof Note.infer;
