const USER_NAME = /:\/\/[^:/@]*:/g;
const PASSWORD_PARAMETER = /([?&](?:ssl)?password=)[^\s&]+/gi;

/** In `http://host:3000/@name`, what follows the colon is a port and a path. */
function isWebPort(before: string, after: string): boolean {
  return /(http|ws)s?$/i.test(before) && /^\d+[/?#]/.test(after);
}

/** Up to the last `@`, since people leave `/` and `@` in a password unescaped. */
function hideInWord(word: string, mask: string): string {
  const end = word.lastIndexOf("@");
  if (end < 0) return word;
  for (const { 0: user, index } of word.slice(0, end).matchAll(USER_NAME)) {
    const start = index + user.length;
    if (isWebPort(word.slice(Math.max(0, index - 5), index), word.slice(start, start + 6))) continue;
    return word.slice(0, start) + mask + word.slice(end);
  }
  return word;
}

/** Replaces the password of each URL in `text`, whether it stands before the host or in the query. */
export function hidePasswords(text: string, mask = "***"): string {
  if (!text.includes("://")) return text;
  return text
    .replace(/\S+/g, (word) => hideInWord(word, mask))
    .replace(PASSWORD_PARAMETER, (_, name: string) => name + mask);
}
