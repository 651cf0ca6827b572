import { misuse } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { parameterKeys } from "@bannock/routing/internal";
import { compileParameter, Invalid } from "@bannock/validation/internal";

type ValuesType = Record<string, unknown>;

export type ChannelNamerType = {
  /** From the URL's texts, and what the route's schemas made of them. */
  ofRequest(texts: ValuesType, values: ValuesType): string;
  /** From values as `router.generate` takes them. */
  ofValues(params: unknown): string | Promise<string>;
};

function toKeyText(value: unknown): string | undefined {
  if (value instanceof Date) return value.toJSON() ?? undefined;
  return ["string", "number", "bigint", "boolean"].includes(typeof value) ? String(value) : undefined;
}

/**
 * A channel is named by what the handler sees, so `/7` and `/07` are one exactly when a schema makes them so.
 * A value that a schema turns into an object has no text of its own, and keeps that of the URL.
 */
export function channelNamer({ name, path, params: schemas }: RouteConfigType): ChannelNamerType {
  const keys = parameterKeys(path);
  const validators = keys.map((key) => schemas?.[key] && compileParameter(schemas[key]));
  const joinKey = (texts: unknown[], values: unknown[]): string =>
    JSON.stringify([name, ...values.map((value, index) => toKeyText(value) ?? texts[index])]);
  const refuse = (index: number, fault: string): never => {
    throw misuse("E_ROUTE_PARAMETER", `Route "${name}": the parameter "${keys[index]}" ${fault}.`);
  };
  return {
    ofRequest: (texts, values) =>
      joinKey(
        keys.map((key) => texts[key]),
        keys.map((key) => values[key]),
      ),
    ofValues(params) {
      const texts = keys.map(
        (key, index) =>
          toKeyText((params as ValuesType | undefined)?.[key]) ??
          refuse(index, "must be given, as a string, a number, a boolean or a date"),
      );
      const finish = (values: unknown[]): string => {
        for (const [index, value] of values.entries()) {
          if (value instanceof Invalid) refuse(index, value.failures[0]?.message ?? "is not valid");
        }
        return joinKey(texts, values);
      };
      const values = texts.map((text, index) => (validators[index] ? validators[index](text) : text));
      if (values.some((value) => value instanceof Promise)) return Promise.all(values).then(finish);
      return finish(values);
    },
  };
}
