export type LimitsType = {
  /** Bytes of a JSON or form body. */
  body: number;
  /** Bytes of a multipart body, files included. */
  multipart: number;
  /** Levels of nesting in JSON. */
  depth: number;
  /** Pairs in a query string; fields and files in a form. */
  keys: number;
};

/** Room for a part's boundary and headers. What a form spends beyond that counts as text. */
export const PART_FRAMING_BYTES = 256;

export const defaultLimits: LimitsType = {
  body: 1024 * 1024,
  multipart: 25 * 1024 * 1024,
  depth: 64,
  keys: 1000,
};
