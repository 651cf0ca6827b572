import { expect, test } from "bun:test";
import { run } from "../../../../../scripts/testing/run.js";
import { available, dialects, freshDatabase } from "../../../../../scripts/testing/services.js";

const readAttributes = (list) =>
  Object.fromEntries(list.map(({ key, value }) => [key, Object.values(value)[0]]));

/** Runs the traced app against a collector, and gives what that received. */
async function collect(dialect) {
  const bodies = [];
  using collector = Bun.serve({
    port: 0,
    hostname: "127.0.0.1",
    async fetch(request) {
      bodies.push(await request.json());
      return Response.json({});
    },
  });
  const env = {
    DATABASE: await freshDatabase(dialect),
    OTEL_EXPORTER_OTLP_ENDPOINT: collector.url.origin,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
    OTEL_METRICS_EXPORTER: "otlp",
    OTEL_LOGS_EXPORTER: "none",
  };
  const { exitCode, output } = await run([process.execPath, `${import.meta.dir}/fixtures/traced-app.ts`], {
    env,
  });
  expect(exitCode, output).toBe(0);
  const spans = bodies
    .flatMap((body) => body.resourceSpans ?? [])
    .flatMap((resource) => resource.scopeSpans.flatMap((scope) => scope.spans))
    .map((span) => ({ ...span, attributes: readAttributes(span.attributes) }));
  const metrics = bodies
    .flatMap((body) => body.resourceMetrics ?? [])
    .flatMap((resource) => resource.scopeMetrics.flatMap((scope) => scope.metrics));
  return { spans, metrics, logs: JSON.parse(output), text: JSON.stringify(bodies) };
}

for (const dialect of dialects) {
  test.skipIf(!available(dialect))(
    `the SDK exports each request with its own queries on ${dialect}`,
    async () => {
      const { spans, metrics, logs, text } = await collect(dialect);
      const named = (name) => spans.filter((span) => span.name === name);
      const childrenOf = (parent) => spans.filter((span) => span.parentSpanId === parent.spanId);

      const requests = named("GET /api/v2/notes/:id");
      expect(requests).toHaveLength(30);
      for (const request of requests) {
        const id = request.attributes["url.path"].split("/").at(-1);
        expect(request).toMatchObject({
          kind: 2,
          traceId: id.padStart(32, "a"),
          parentSpanId: "b".repeat(16),
        });
        expect(request.attributes).toMatchObject({
          "http.request.method": "GET",
          "http.route": "/api/v2/notes/:id",
          "http.response.status_code": 200,
          "url.scheme": "http",
          "url.query": "token=REDACTED",
          "client.address": "127.0.0.1",
        });
        const query = { kind: 3, name: "SELECT notes", traceId: request.traceId };
        expect(childrenOf(request)).toMatchObject([query, query]);
        for (const { attributes } of childrenOf(request)) {
          expect(attributes["db.query.text"]).toContain(`as n${id} from`);
          expect(attributes["db.system.name"]).toStartWith(dialect);
        }
        expect(logs.find((line) => line.id === id)).toMatchObject({
          trace_id: request.traceId,
          span_id: request.spanId,
        });
      }

      const [broken] = named("GET /api/broken");
      expect(broken).toMatchObject({ status: { code: 2 }, attributes: { "http.response.status_code": 500 } });
      const status = { sqlite: "SQLITE_ERROR", postgres: "42P01", mysql: "1146" }[dialect];
      expect(childrenOf(broken)).toMatchObject([
        { status: { code: 2 }, attributes: { "db.response.status_code": status } },
      ]);
      const [unmatched] = named("GET");
      expect([unmatched.status.code ?? 0, unmatched.attributes["http.response.status_code"]]).toEqual([
        0, 404,
      ]);
      expect(childrenOf(named("message /api/chat/:id")[0])).toHaveLength(2);
      expect(text).not.toContain("secret");

      const durations = metrics.findLast(({ name }) => name === "http.server.request.duration");
      const point = durations.histogram.dataPoints.find(({ count }) => Number(count) === 30);
      expect([durations.unit, point.explicitBounds.length]).toEqual(["s", 14]);
      expect(readAttributes(point.attributes)["http.route"]).toBe("/api/v2/notes/:id");
      expect(metrics.map(({ name }) => name)).toContain("db.client.operation.duration");
    },
  );
}
