import { useSyncExternalStore } from "react";

const STORAGE_KEY = "conduit.token";

function subscribe(onChange: () => void): () => void {
  addEventListener("storage", onChange);
  return () => removeEventListener("storage", onChange);
}

/** Null for a guest. Every tab follows a change. */
export function useToken(): string | null {
  return useSyncExternalStore(subscribe, () => localStorage.getItem(STORAGE_KEY));
}

export function setToken(token: string | null): void {
  if (token) localStorage.setItem(STORAGE_KEY, token);
  else localStorage.removeItem(STORAGE_KEY);
  // The browser tells only the other tabs.
  dispatchEvent(new StorageEvent("storage"));
}
