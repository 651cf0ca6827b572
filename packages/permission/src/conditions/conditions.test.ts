import { expect, test } from "bun:test";
import { and, not, or, permissionFromJSON, subject } from "bannock/permission";
import { permit, thrownBy } from "../fixtures/rules.js";

const noon = new Date("2024-05-01T12:00:00Z");
const allowIf = (condition) => permit(({ can }) => can("read", "Row", condition));
const denyIf = (condition) =>
  permit(({ can, cannot }) => [can("read", "Row"), cannot("read", "Row", condition)]);

// A condition, records that meet it, and records that do not.
const cases = [
  [{ a: 1 }, [{ a: 1 }, { a: true }, { a: 1n }, { a: [2, 1] }], [{ a: 2 }, { a: null }, {}, { a: [] }]],
  [{ a: true }, [{ a: 1 }, { a: true }], [{ a: 0 }, { a: false }, { a: null }]],
  [{ a: false }, [{ a: 0 }], [{ a: 1 }, { a: null }, {}]],
  [{ a: "x" }, [{ a: "x" }], [{ a: "X" }, { a: "x " }, { a: "" }]],
  [{ a: null }, [{ a: null }, {}, { a: undefined }], [{ a: 0 }, { a: "" }, { a: {} }]],
  [{ a: { $ne: null } }, [{ a: 0 }], [{ a: null }, {}]],
  [{ a: { $eq: 1n } }, [{ a: 1 }], [{ a: 2n }]],
  [{ a: { $ne: 1 } }, [{ a: 2 }, { a: null }, {}], [{ a: 1 }, { a: [1, 2] }]],
  [{ a: { $lt: 5 } }, [{ a: 4 }], [{ a: 5 }, { a: null }, {}]],
  [{ a: { $lte: 5, $gte: 5 } }, [{ a: 5 }], [{ a: 4 }, { a: 6 }, { a: null }]],
  [{ a: { $gt: -1, $lt: Infinity } }, [{ a: 0 }], [{ a: -1 }, { a: null }, {}]],
  [{ a: { $gt: "\uFFFD" } }, [{ a: "😀" }], [{ a: "z" }]],
  [
    { a: noon },
    [{ a: new Date(noon) }, { a: "2024-05-01 12:00:00" }, { a: "2024-05-01T14:00+02:00" }],
    [{ a: "2024-05-01" }],
  ],
  [{ a: { $lt: noon } }, [{ a: "2024-05-01T11:59:59.999Z" }], [{ a: "2024-05-02" }, { a: null }]],
  [{ a: { $gt: "2024-05-01T11:00:00Z" } }, [{ a: noon }], [{ a: new Date(0) }]],
  [{ a: { $in: [1, null] } }, [{ a: 1 }, { a: null }, {}, { a: [3, 1] }], [{ a: 2 }]],
  [{ a: { $in: [] } }, [], [{ a: 1 }, {}]],
  [{ a: { $nin: [] } }, [{ a: 1 }, {}], []],
  [{ a: { $nin: [1] } }, [{ a: 2 }, { a: null }], [{ a: 1 }]],
  [{ a: { $all: [1, 2] } }, [{ a: [2, 3, 1] }], [{ a: [1] }, {}]],
  [{ a: { $all: [] } }, [], [{ a: [] }]],
  [{ a: [1, 2] }, [{ a: [1, 2] }], [{ a: [2, 1] }, { a: [1] }, {}]],
  [{ a: { $size: 0 } }, [{ a: [] }], [{ a: [1] }, {}]],
  [{ a: /^x/gi }, [{ a: "Xa" }, { a: "xb" }, { a: ["a", "x"] }], [{ a: "ax" }, {}]],
  [{ a: { $regex: "^x", $options: "i" } }, [{ a: "X" }], [{ a: "y" }]],
  [{ a: { $regex: /^x/i } }, [{ a: "X" }], [{ a: null }]],
  [{ a: { $exists: true } }, [{ a: null }, { a: [] }], [{}, { a: undefined }]],
  [{ "hold.reason": { $exists: false } }, [{}, { hold: null }, { hold: {} }], [{ hold: { reason: "x" } }]],
  [{ a: { $elemMatch: { b: 1, c: 2 } } }, [{ a: [{ b: 1, c: 2 }] }], [{ a: [{ b: 1 }, { c: 2 }] }, {}]],
  [{ a: { $elemMatch: { $gt: 1, $lt: 3 } } }, [{ a: [0, 2] }], [{ a: [0, 4] }]],
  [{ a: { b: 1, c: 2 } }, [{ a: { b: 1, c: 2, d: 3 } }, { a: [{ b: 1 }, { c: 2 }] }], [{ a: { b: 1 } }, {}]],
  [{ "a.b.c": { $size: 1 } }, [{ a: [{ b: [{ c: [] }, { c: [1] }] }] }], [{ a: [{ b: { c: [] } }] }]],
  [{ "a.1": 5 }, [{ a: [0, 5] }], [{ a: [5] }]],
  [{ a: { $not: { $gt: 1 } } }, [{ a: 1 }, {}], [{ a: 2 }]],
  [{ $or: [{ a: 1 }, { b: 1 }] }, [{ a: 1 }, { b: 1 }], [{}]],
  [{ $and: [{ a: 1 }, { $not: { b: 1 } }] }, [{ a: 1 }], [{ a: 1, b: 1 }]],
  [{ $nor: [{ a: 1 }, { b: 1 }] }, [{}], [{ b: 1 }]],
  [{ $or: [] }, [], [{}]],
];

test.each(cases)("%p holds alike in an allow, in a deny and after JSON", (condition, meeting, others) => {
  const expected = [...meeting.map(() => true), ...others.map(() => false)];
  const records = [...meeting, ...others].map((record) => subject("Row", record));
  const rebuilt = permissionFromJSON(JSON.parse(JSON.stringify(allowIf(condition))));
  expect(records.map((record) => allowIf(condition).can("read", record))).toEqual(expected);
  expect(records.map((record) => denyIf(condition).cannot("read", record))).toEqual(expected);
  expect(records.map((record) => rebuilt.can("read", record))).toEqual(expected);
});

test.each([
  [{ a: 7 }, "7"],
  [{ a: "7" }, 7],
  [{ a: { $ne: 7 } }, "7"],
  [{ a: { $in: [7] } }, ["7"]],
  [{ a: { $gt: 1 } }, "7"],
  [{ a: true }, 2],
  [{ a: true }, "true"],
  [{ a: 7 }, Number.NaN],
  [{ a: 7 }, { b: 7 }],
  [{ a: noon }, +noon],
  [{ a: noon }, "May 1, 2024"],
  [{ a: noon }, new Date(Number.NaN)],
  [{ a: /7/ }, 7],
  [{ a: { $size: 1 } }, "[7]"],
  [{ "a.b": 7 }, '{"b":7}'],
])("%p against %p is an error, not a deny that misses", (condition, a) => {
  const error = thrownBy(() => denyIf(condition).can("read", subject("Row", { a })));
  expect(error.code).toBe("E_PERMISSION_TYPE_CLASH");
  expect(error.message).not.toContain("7");
});

test.each([
  [{ a: undefined }, '"a" has an undefined value, in can("read", "Row")'],
  [{ a: { $ne: undefined } }, "undefined"],
  [{ a: { $in: [1, undefined] } }, "undefined"],
  [{ $or: [{ b: 1 }, { a: { b: undefined } }] }, "undefined"],
  [{ $or: [undefined] }, "undefined"],
  [{ a: { $like: "x" } }, '"a.$like" is an unknown operator'],
  [{ $where: "1" }, '"$where" is an unknown operator'],
  [{ a: { $elemMatch: { $mod: 2 } } }, "$mod"],
  [{ $gt: 1 }, "needs a field"],
  [{ a: { $in: 1 } }, "$in"],
  [{ a: { $eq: { $ne: null } } }, "$eq"],
  [{ a: { $exists: 1 } }, "$exists"],
  [{ a: { $regex: "(" } }, "$regex"],
  [{ a: { $options: "i" } }, "$options"],
  [{ a: {} }, "is empty"],
  [{ a: Number.NaN }, '"a"'],
  [{ a: new Set([1]) }, '"a"'],
  [{ a: () => true }, '"a"'],
  [{ $and: {} }, "$and"],
])("%p is refused where it is written", (condition, message) => {
  expect(() => allowIf(condition)).toThrow(message);
});

test("and, or and not compose objects with functions", () => {
  const condition = and(
    or({ a: 1 }, (row) => row.b > 1),
    not((row) => row.locked),
  );
  const records = [{ a: 1 }, { b: 2 }, { b: 0 }, { a: 1, locked: 1 }].map((record) => subject("Row", record));
  expect(records.map((record) => allowIf(condition).can("read", record))).toEqual([true, true, false, false]);
  expect(records.map((record) => denyIf(condition).can("read", record))).toEqual([false, false, true, true]);
});

test("an async function is an error, not a yes", () => {
  expect(() => allowIf(async () => false).can("read", subject("Row", {}))).toThrow("cannot be async");
});
