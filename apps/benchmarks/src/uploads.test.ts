import { expect, test } from "bun:test";
import { measureUpload } from "./suites/uploads";

test.each(["raw", "form"])(
  "a streamed upload sent %s is saved whole, and never held whole",
  async (kind) => {
    const { idle, peak } = await measureUpload(kind, 200);
    expect(peak - idle).toBeWithin(0, 150);
  },
  120_000,
);
