import type { refusals } from "@bannock/http/internal";
import type { FailureCodeType } from "@bannock/validation/internal";

type MessageType = string | { one: string; other: string };

/** Raised by the permission and policy packages. */
type OtherCodeType = "E_FIELD_FORBIDDEN" | "E_UNKNOWN_USER" | "E_UNKNOWN_SUBJECT";

type FormatType =
  | "date"
  | "date-time"
  | "email"
  | "integer"
  | "ip"
  | "ipv4"
  | "ipv6"
  | "json"
  | "nonblank"
  | "numeric"
  | "url"
  | "uuid";
type TypeNameType =
  "array" | "bigint" | "boolean" | "date" | "file" | "null" | "number" | "object" | "string" | "undefined";

/** A shipped catalogue. The English texts stand where the errors are raised. An issue is read after its field's name. */
export type KitMessagesType = {
  errors: Record<keyof typeof refusals | OtherCodeType, MessageType>;
  validation: Record<
    Exclude<FailureCodeType, "custom"> | `format_${FormatType}` | "type_zoned",
    MessageType
  > & {
    types: Record<TypeNameType, string>;
  };
};
