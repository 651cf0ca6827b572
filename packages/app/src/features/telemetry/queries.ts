// Names and attributes follow OpenTelemetry's stable conventions for database clients.
import type { DialectType } from "@bannock/database";
import { observeQueries } from "@bannock/database/internal";
import type { SQL } from "bun";
import { type ApiType, type AttributesType, createDurations, markFailed, nameError, SCOPE } from "./api.js";

const BUCKETS = [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10];
const MAX_TEXT_LENGTH = 4096;

const systems: Record<DialectType, string> = { postgres: "postgresql", mysql: "mysql", sqlite: "sqlite" };

// Each may also end with the text, which may have been cut.
const comment = /--.*|\/\*[\s\S]*?(?:\*\/|$)/;
const number = /(?<![\w$])\d[\w.]*/;
const plainText = /'(?:[^']|'')*(?:'|$)/;
const escapedText = /'(?:[^'\\]|\\[\s\S]?|'')*(?:'|$)/;
const doubleQuotedText = /"(?:[^"\\]|\\[\s\S]?|"")*(?:"|$)/;
const dollarText = /\$(?<tag>[a-z_]\w*|)\$[\s\S]*?(?:\$\k<tag>\$|$)/;

function joinPatterns(...patterns: RegExp[]): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join("|"), "gi");
}

/** Where a program may have written a value into the text itself. */
const literals: Record<DialectType, RegExp> = {
  postgres: joinPatterns(comment, number, new RegExp(`\\bE${escapedText.source}`), plainText, dollarText),
  mysql: joinPatterns(comment, /#.*/, number, escapedText, doubleQuotedText),
  sqlite: joinPatterns(comment, number, plainText),
};

function summarise(text: string): { operation: string | undefined; table: string | undefined } {
  return {
    operation: /^[\s?(]*([a-z]+)/i.exec(text)?.[1]?.toUpperCase(),
    table: /\b(?:from|into|update)\s+([\w."`]+)/i.exec(text)?.[1]?.replace(/["`]/g, ""),
  };
}

/** PostgreSQL's SQLSTATE and MySQL's number are in `errno`; SQLite's name is in `code`. */
function readStatusCode(error: unknown, dialect: DialectType): string | undefined {
  const { code, errno } = Object(error);
  return (dialect === "sqlite" ? code : errno)?.toString();
}

/** Until the result is called. A query outside any span is only counted, so that polling begins no traces. */
export function traceQueries(api: ApiType, sql: SQL): () => void {
  const durations = createDurations(api, "db.client.operation.duration", BUCKETS);
  const tracer = api.trace.getTracer(SCOPE);
  return observeQueries(sql, ({ text: written, dialect, database, server }) => {
    const started = performance.now();
    const text = written.slice(0, MAX_TEXT_LENGTH).replace(literals[dialect], "?");
    const { operation, table } = summarise(text);
    const shared: AttributesType = {
      "db.system.name": systems[dialect],
      "db.namespace": database,
      ...(operation && { "db.operation.name": operation }),
      ...(table && { "db.collection.name": table }),
      ...(server && { "server.address": server.address, "server.port": server.port }),
    };
    const name = [operation, table ?? database].filter(Boolean).join(" ");
    const attributes = { ...shared, "db.query.text": text };
    const span =
      api.trace.getActiveSpan() && tracer.startSpan(name, { kind: api.SpanKind.CLIENT, attributes });
    return (error) => {
      if (error !== undefined) {
        const status = readStatusCode(error, dialect);
        const type = status ?? nameError(error);
        shared["error.type"] = type;
        if (status) shared["db.response.status_code"] = status;
        if (span) markFailed(api, span.setAttributes(shared), type);
      }
      durations.record((performance.now() - started) / 1000, shared);
      span?.end();
    };
  });
}
