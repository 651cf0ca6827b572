import { printTable, type TargetType } from "../harness/report";
import { startServer } from "../harness/server";

const MB = 1_000_000;
const FILE_MB = 500;

const uploads = {
  raw: { what: "the body itself", type: "application/octet-stream", before: "", after: "" },
  form: {
    what: "a multipart form",
    type: "multipart/form-data; boundary=boundary",
    before: '--boundary\r\nContent-Disposition: form-data; name="file"; filename="file.bin"\r\n\r\n',
    after: "\r\n--boundary--\r\n",
  },
};

/** Sends one file to a new server, which writes it to disk. The peak is the kernel's own high-water mark. */
export async function measureUpload(
  kind: keyof typeof uploads,
  megabytes: number,
): Promise<{ idle: number; peak: number }> {
  const { type, before, after } = uploads[kind];
  const piece = crypto.getRandomValues(new Uint8Array(MB / 20));
  async function* generate(): AsyncGenerator<Uint8Array> {
    if (before) yield Buffer.from(before);
    for (let sent = 0; sent < megabytes * MB; sent += piece.length) yield piece;
    if (after) yield Buffer.from(after);
  }
  await using server = await startServer("src/uploads/servers/bannock.ts");
  const { rssBytes } = await server.ask("settled usage");
  // Bun sends an async iterable as a body, which the DOM's types do not know.
  const body = generate() as unknown as BodyInit;
  const answer = await fetch(`${server.origin}/${kind}`, {
    method: "POST",
    headers: { "content-type": type },
    body,
  });
  const saved = await answer.text();
  if (saved !== String(megabytes * MB)) throw new Error(`The server did not save the whole upload: ${saved}`);
  const { peakRssBytes } = await server.ask("usage");
  return { idle: rssBytes / MB, peak: peakRssBytes / MB };
}

export async function uploadsSuite(): Promise<TargetType[]> {
  const rows: [what: string, idle: number, peak: number, added: number][] = [];
  for (const kind of ["raw", "form"] as const) {
    const { idle, peak } = await measureUpload(kind, FILE_MB);
    rows.push([uploads[kind].what, idle, peak, peak - idle]);
  }
  printTable(
    `Resident memory for one streamed upload of ${FILE_MB} MB`,
    ["Sent as", "Idle, MB", "Peak, MB", "Above idle, MB"],
    rows,
  );
  return rows.map(([what, idle, peak]) => ({
    what: `an upload of ${FILE_MB} MB as ${what}: MB above idle`,
    measured: peak - idle,
    atMost: 100,
  }));
}
