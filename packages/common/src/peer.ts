/** Turns a failure to find an optional library into a message that says what to add. `user` is what needs it. */
export function explainMissingPeer(name: string, user: string, cause: unknown): unknown {
  const { code, message } = cause as { code?: string; message?: string };
  if (!code?.includes("MODULE_NOT_FOUND") || !message?.includes(name)) return cause;
  return new Error(`${user} needs one more package: bun add ${name}`, { cause });
}

export async function loadPeer<Library>(
  name: string,
  user: string,
  load: () => Promise<Library>,
): Promise<Library> {
  try {
    return await load();
  } catch (cause) {
    throw explainMissingPeer(name, user, cause);
  }
}
