import { expect, test } from "bun:test";
import { addressList, isAddressOrRange } from "./addresses.js";
import { settlesWithin, withDeadline } from "./deadline.js";
import { readEnvironmentName } from "./environment.js";
import { isDeeperThan } from "./json-depth.js";
import { hidePasswords } from "./passwords.js";
import { decodeValues, encodeValues } from "./tagged-json.js";
import { decodeStrictly, detectEncoding } from "./text-encoding.js";

test("ranges match both families, and only text is a range", () => {
  const isListed = addressList(["10.0.0.0/8", "::1"]);
  expect(["10.1.2.3", "::ffff:10.0.0.1", "::1"].every(isListed)).toBe(true);
  expect(["11.0.0.1", "::2", "ten"].some(isListed)).toBe(false);
  expect(["10.0.0.0/33", "10.0.0.0/", ["10.0.0.1"]].some(isAddressOrRange)).toBe(false);
});

test("a deadline gives the work's result, or the late one", async () => {
  const never = new Promise(() => {});
  expect(await withDeadline(Bun.sleep(5), Infinity, () => "late")).toBeUndefined();
  expect(await settlesWithin(never, 1)).toBe(false);
  const refuse = () => {
    throw new Error("late");
  };
  await expect(withDeadline(never, 1, refuse)).rejects.toThrow("late");
});

test("a blank APP_ENV does not hide NODE_ENV", () => {
  expect(readEnvironmentName({ APP_ENV: " ", NODE_ENV: "Test " })).toEqual({
    variable: "NODE_ENV",
    name: "test",
  });
  expect(readEnvironmentName({ APP_ENV: "staging", NODE_ENV: "test" }).name).toBe("staging");
});

test("brackets in strings are not depth", () => {
  expect(isDeeperThan('[["\\"[[[["]]', 2)).toBe(false);
  expect(isDeeperThan("[[[]]]", 2)).toBe(true);
});

test.each([
  ["at postgres://me:a/b@c@db/app now", "at postgres://me:***@db/app now"],
  ["redis://:12/34@cache", "redis://:***@cache"],
  ["https://me:secret@example.com", "https://me:***@example.com"],
  ["postgres://db/app?password=secret&ssl=1", "postgres://db/app?password=***&ssl=1"],
  ["http://localhost:3000/@me", "http://localhost:3000/@me"],
])("hides the password of %s", (text, hidden) => {
  expect(hidePasswords(text)).toBe(hidden);
});

test("tagged values keep their stored form", () => {
  const values = { list: [new Date(0), /a/i, 5n, -Infinity] };
  const stored = {
    list: [
      { $date: "1970-01-01T00:00:00.000Z" },
      { $pattern: ["a", "i"] },
      { $bigint: "5" },
      { $number: "-Infinity" },
    ],
  };
  expect(encodeValues(values, expect.unreachable)).toEqual(stored);
  expect(decodeValues(stored)).toEqual(values);
});

test.each(["select 1", "\uFEFFselect 1", "一つ: one"])("finds the encoding of %j", (text) => {
  for (const bytes of [
    Buffer.from(text),
    Buffer.from(text, "utf16le"),
    Buffer.from(text, "utf16le").swap16(),
  ]) {
    expect(decodeStrictly(bytes, detectEncoding(bytes))).toBe(text.replace("\uFEFF", ""));
  }
  expect(detectEncoding(Buffer.from("select '\0'"))).toBe("utf-8");
});
