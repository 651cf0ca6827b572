/** One reason why an input failed its schema. It never holds the value. */
export type IssueType = {
  in: "params" | "queries" | "headers" | "payload";
  /** Keys and indexes joined by dots, such as `tags.0`; empty for the input as a whole. */
  path: string;
  code: string;
  message: string;
};

/** The body of an error response (RFC 9457), and the `error` of a socket frame. */
export type ProblemType<Code extends string = string> = {
  title: string;
  status: number;
  code: Code;
  detail: string;
  data?: Record<string, unknown>;
  issues?: IssueType[];
  /** On a server error: the id under which the cause was logged. */
  requestId?: string;
};
