import type { Exception } from "@bannock/exception";
import type { IResponse } from "../types/response.js";

export type BodyType = string | Blob | Uint8Array | ReadableStream<Uint8Array> | null;

export type HeaderListType = Readonly<Record<string, string>>;

/** An answer before it becomes a `Response`. It never changes, so one can be kept and sent again. */
export class Reply<Data = never> implements IResponse<Data> {
  readonly kind: IResponse["kind"];
  readonly status: number;
  /** The JSON data, the `Exception` or the body, by `kind`. */
  readonly data: Data;
  readonly headers: HeaderListType | undefined;

  constructor(kind: IResponse["kind"], status: number, data: unknown, headers?: HeaderListType) {
    this.kind = kind;
    this.status = status;
    this.data = data as Data;
    this.headers = headers;
  }
}

/** An answer that has to wait for something, such as a bucket's word on a file. The responder settles it. */
export class PendingReply extends Reply {
  readonly settle: () => Promise<Reply>;

  constructor(settle: () => Promise<Reply>) {
    super("body", 200, null);
    this.settle = settle;
  }
}

export function errorReply(exception: Exception): Reply {
  return new Reply("error", exception.status, exception);
}

export function bodyReply(status: number, body: BodyType, headers?: HeaderListType): Reply {
  return new Reply("body", status, body, headers);
}
