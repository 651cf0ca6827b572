import { misused } from "./exception.js";
import type { AttributesType } from "./stores/store.js";

/** What the server knows of a request. Never fill it from what a client sent. */
export type PolicyEnvironmentType = {
  /** Defaults to now. */
  time?: Date;
  ip?: string | null;
  /** Anything else, which policies read as `environment.context.<key>`. */
  context?: Record<string, unknown>;
};

export const environmentKeys = ["time", "date", "clock", "hour", "weekday", "ip", "context"];

const weekdays = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

/** Gives a function from a request's environment to its attributes, with the calendar read in `timeZone`. */
export function environmentReader(timeZone: string): (environment: PolicyEnvironmentType) => AttributesType {
  const two = "2-digit";
  let calendar: Intl.DateTimeFormat;
  try {
    const options = {
      weekday: "short",
      year: "numeric",
      month: two,
      day: two,
      hour: two,
      minute: two,
    } as const;
    calendar = new Intl.DateTimeFormat("en-US", { ...options, hourCycle: "h23", timeZone });
  } catch {
    throw misused(`"${timeZone}" is not a time zone. Use a name such as "Europe/Paris"`);
  }
  return ({ time = new Date(), ip, context }) => {
    const parts = Object.fromEntries(calendar.formatToParts(time).map(({ type, value }) => [type, value]));
    return {
      time,
      date: `${parts.year}-${parts.month}-${parts.day}`,
      clock: `${parts.hour}:${parts.minute}`,
      hour: Number(parts.hour),
      weekday: weekdays.indexOf(parts.weekday as string) + 1,
      ip: ip ?? undefined,
      context,
    };
  };
}
