import { type RefObject, useInsertionEffect, useRef } from "react";

/** The value of the last committed render, for a connection that must outlive changes to it. */
export function useLatest<Value>(value: Value): RefObject<Value> {
  const latest = useRef(value);
  useInsertionEffect(() => {
    latest.current = value;
  });
  return latest;
}
