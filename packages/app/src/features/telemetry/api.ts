// The one file that names the optional peer. An app without it must still type-check and bundle: its types are then
// `any`, so this folder annotates every callback, and a bundler forgives an import inside `try`.
import { explainMissingPeer } from "@bannock/common/peer";

// biome-ignore lint/suspicious/noTsIgnore: there is an error only where the peer is missing
// @ts-ignore
export type ApiType = typeof import("@opentelemetry/api");
export type SpanType = NonNullable<ReturnType<ApiType["trace"]["getActiveSpan"]>>;
export type AttributesType = Record<string, string | number | undefined>;

type HistogramType = { record(seconds: number, attributes: AttributesType): void };

export const SCOPE = "bannock";

export async function loadApi(): Promise<ApiType> {
  try {
    // biome-ignore lint/suspicious/noTsIgnore: as above
    // @ts-ignore
    return await import("@opentelemetry/api");
  } catch (cause) {
    throw explainMissingPeer("@opentelemetry/api", "telemetry", cause);
  }
}

/** Call it as the app starts: an instrument that is made before the SDK never reports. */
export function createDurations(api: ApiType, name: string, buckets: number[]): HistogramType {
  const advice = { explicitBucketBoundaries: buckets };
  return api.metrics.getMeter(SCOPE).createHistogram(name, { unit: "s", advice });
}

/** Never the message, which may hold a user's data. */
export function nameError(error: unknown): string {
  return error instanceof Error ? error.name : "_OTHER";
}

export function markFailed(api: ApiType, span: SpanType, type: string): void {
  span.setAttribute("error.type", type);
  span.setStatus({ code: api.SpanStatusCode.ERROR });
}
