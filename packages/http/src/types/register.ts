import type { RegisteredType } from "@bannock/common/register";

export type { Register, RegisteredType } from "@bannock/common/register";

/** What the kit itself reads of a user. */
export type IdentityType = { id: string | number; role?: string | null; roles?: readonly string[] | null };

export type UserType = RegisteredType<"user", IdentityType>;
