/** Whether one value of this header must not displace another. */
export function accumulates(name: string): boolean {
  return /^(set-cookie|vary|link)$/i.test(name);
}

export function mergeHeader(headers: Headers, name: string, value: string): void {
  if (accumulates(name)) headers.append(name, value);
  else headers.set(name, value);
}

export function mergeHeaders(headers: Headers, added: Headers): void {
  added.forEach((value, name) => {
    mergeHeader(headers, name, value);
  });
}
