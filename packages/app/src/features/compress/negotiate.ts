/** From the most preferred: zstd is the fastest, and about as small as the others. */
const CODINGS = ["zstd", "br", "gzip"] as const;

export type CodingType = (typeof CODINGS)[number];

/** The coding that the client weighs highest, or undefined if that is none at all. */
export function chooseCoding(acceptEncoding: string | null): CodingType | undefined {
  if (!acceptEncoding) return undefined;
  const weights = new Map<string, number>();
  for (const entry of acceptEncoding.toLowerCase().split(",")) {
    const [name = "", parameter = ""] = entry.split(";");
    weights.set(name.trim(), Number(/q\s*=\s*([\d.]+)/.exec(parameter)?.[1] ?? 1));
  }
  let best: CodingType | undefined;
  let bestWeight = 0;
  for (const coding of CODINGS) {
    const weight = weights.get(coding) ?? weights.get("*") ?? 0;
    if (weight > bestWeight) [best, bestWeight] = [coding, weight];
  }
  return bestWeight >= (weights.get("identity") ?? 0) ? best : undefined;
}

/** Other types are compressed already. An event stream is left alone, since proxies hold a compressed one back. */
export function isCompressible(contentType: string | null): boolean {
  return /^(text\/(?!event-stream)|application\/(javascript|x-ndjson|jsonl|yaml|wasm)|[^;]*[/+](json|xml)\s*(;|$))/i.test(
    contentType ?? "",
  );
}
