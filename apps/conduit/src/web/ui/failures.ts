import { type ApiError, useTranslation } from "bannock/react";
import type { ApiErrorBodyType } from "../../api";
import type { ErrorsType } from "../../errors/schemas";
import { translator } from "../../translator";

export type FailureType = ApiError<string, ApiErrorBodyType>;

/** The server's messages by field. A proxy's error page has none. */
export function errorsOf({ body }: FailureType): ErrorsType {
  return typeof body === "string" ? {} : (body?.errors ?? {});
}

/** A whole sentence about a failed request. */
export function useFailureText(error: FailureType): string {
  const { t } = useTranslation(translator);
  const { request, credentials, token } = errorsOf(error);
  if (credentials) return t("account.wrong");
  if (token) return t("state.expired");
  if (error.status === 0) return t("state.offline");
  if (error.status === 403) return t("state.forbidden");
  if (error.status === 404) return t("state.missingLead");
  return request?.[0] ?? t("errors.E_INTERNAL_SERVER_ERROR");
}
