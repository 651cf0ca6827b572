import { type } from "bannock/validation";
import { filledText, notBlank, text } from "../text";

/** A name is a path segment and is shown everywhere: no `..`, control character or space at either end. */
const username = filledText(64).narrow((name) => !/^\.\.?$|^\s|\s$|\p{Cc}/u.test(name));
const email = type("string.email <= 254").and(notBlank);
const password = filledText(1024);
const newPassword = password.atLeastLength(8);

const emptyAsNull = (value: string | null): string | null => (value?.trim() ? value : null);

export const registration = type({ user: { username, email, password: newPassword } });

export const credentials = type({ user: { email, password } });

export const accountChanges = type({
  user: {
    "username?": username,
    "email?": email,
    "password?": newPassword,
    "bio?": text(2000).or("null").pipe(emptyAsNull),
    "image?": text(2048).or("null").pipe(emptyAsNull),
  },
});

/** The kit removes every other key of an account, such as its id and role. */
export const userResponse = type({
  user: {
    email: "string",
    token: "string",
    username: "string",
    bio: "string | null",
    image: "string | null",
  },
});
