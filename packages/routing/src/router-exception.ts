import { Exception } from "@bannock/exception";

type RouterCodeType = "E_INVALID_ROUTE" | "E_DUPLICATE_ROUTE" | "E_UNKNOWN_ROUTE" | "E_ROUTE_PARAMETER";

/** A route is defined wrongly, or a URL cannot be made for it. */
export class RouterException extends Exception {
  override name = "RouterException";

  constructor(code: RouterCodeType, message: string) {
    super(message, { code, expose: false });
  }
}
