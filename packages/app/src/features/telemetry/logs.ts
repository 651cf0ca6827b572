import type { ILogger } from "@bannock/http";
import type { ApiType } from "./api.js";

/** A logger whose lines name the span that is active as each is written. */
export function withTraceIds(api: ApiType, logger: ILogger): ILogger {
  function current(): ILogger {
    const span = api.trace.getActiveSpan()?.spanContext();
    if (!span || !api.isSpanContextValid(span)) return logger;
    return logger.child({ trace_id: span.traceId, span_id: span.spanId });
  }
  return {
    debug: (...values) => current().debug(...values),
    info: (...values) => current().info(...values),
    warn: (...values) => current().warn(...values),
    error: (...values) => current().error(...values),
    child: (fields) => withTraceIds(api, logger.child(fields)),
  };
}
