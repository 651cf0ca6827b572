import { expect, test } from "bun:test";
import { Exception } from "bannock/exception";

test("an exception is a 500 unless it says otherwise, and takes its status's code", () => {
  expect(new Exception("Broken")).toMatchObject({ status: 500, code: "E_INTERNAL_SERVER_ERROR" });
  expect(new Exception("Gone", { status: 404 }).code).toBe("E_NOT_FOUND");
  expect(new Exception("Odd", { status: 499 }).code).toBe("E_CLIENT_ERROR");
});

test("its problem holds the data and never the cause", () => {
  const cause = new Error("duplicate key");
  const exception = new Exception("Taken", { status: 409, code: "E_TAKEN", data: { field: "name" }, cause });
  expect(exception.cause).toBe(cause);
  expect(exception.toProblem()).toStrictEqual({
    title: "Conflict",
    status: 409,
    code: "E_TAKEN",
    detail: "Taken",
    data: { field: "name" },
  });
});

test.each([200, 302, 600, 404.5])("status %p is not an error's", (status) => {
  expect(() => new Exception("Fine", { status })).toThrow("from 400 to 599");
});
