/** Sets a header, or adds to it where one value must not displace another. */
export function mergeHeader(headers: Headers, name: string, value: string): void {
  if (/^(set-cookie|vary|link)$/i.test(name)) headers.append(name, value);
  else headers.set(name, value);
}

export function mergeHeaders(headers: Headers, added: Headers): void {
  added.forEach((value, name) => {
    mergeHeader(headers, name, value);
  });
}
