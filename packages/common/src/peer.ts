/** Loads an optional library, and says what to add when it is not installed. `user` is what needs it. */
export async function loadPeer<Library>(
  name: string,
  user: string,
  load: () => Promise<Library>,
): Promise<Library> {
  try {
    return await load();
  } catch (cause) {
    const { code, message } = cause as { code?: string; message?: string };
    if (!code?.includes("MODULE_NOT_FOUND") || !message?.includes(name)) throw cause;
    throw new Error(`${user} needs one more package: bun add ${name}`, { cause });
  }
}
