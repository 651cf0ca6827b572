const codes: Record<number, string> = {
  400: "E_BAD_REQUEST",
  401: "E_UNAUTHORIZED",
  402: "E_PAYMENT_REQUIRED",
  403: "E_FORBIDDEN",
  404: "E_NOT_FOUND",
  405: "E_METHOD_NOT_ALLOWED",
  406: "E_NOT_ACCEPTABLE",
  408: "E_REQUEST_TIMEOUT",
  409: "E_CONFLICT",
  410: "E_GONE",
  412: "E_PRECONDITION_FAILED",
  413: "E_CONTENT_TOO_LARGE",
  415: "E_UNSUPPORTED_MEDIA_TYPE",
  416: "E_RANGE_NOT_SATISFIABLE",
  422: "E_UNPROCESSABLE_CONTENT",
  423: "E_LOCKED",
  426: "E_UPGRADE_REQUIRED",
  429: "E_TOO_MANY_REQUESTS",
  500: "E_INTERNAL_SERVER_ERROR",
  501: "E_NOT_IMPLEMENTED",
  502: "E_BAD_GATEWAY",
  503: "E_SERVICE_UNAVAILABLE",
  504: "E_GATEWAY_TIMEOUT",
};

/** The code of an error that names none. */
export function codeOf(status: number): string {
  return codes[status] ?? (status < 500 ? "E_CLIENT_ERROR" : "E_SERVER_ERROR");
}

/** The words of the status's code: 404 gives "Not Found". */
export function titleOf(status: number): string {
  const [, ...words] = codeOf(status).split("_");
  return words.map((word) => word.charAt(0) + word.slice(1).toLowerCase()).join(" ");
}
