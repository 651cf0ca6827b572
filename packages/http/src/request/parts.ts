import type { Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import Busboy from "@fastify/busboy";
import { type LimitsType, PART_FRAMING_BYTES } from "../limits.js";
import { misuse, refusal } from "../refusals.js";
import type { IPart } from "../types/context.js";
import { type BodyReader, pullStream } from "./body-reader.js";
import { readUpTo } from "./bytes.js";
import { decodeText } from "./text.js";

// busboy pushes, and a handler pulls. Nothing is read from the client until the handler waits for a part or for its
// bytes; then one chunk goes to busboy, and what comes out is queued. So a chunk is all that is ever held.
// A part is waiting (queued), current (handed out), or passed (the handler has asked for the next one).

type QueuedPartType = Pick<IPart, "name" | "filename" | "type"> & {
  chunks: Uint8Array[];
  hasEnded: boolean;
  /** It was passed with bytes unread, and those are gone. */
  wasSkipped: boolean;
};

/** busboy reports through a few layers of streams, each a turn of the event loop behind the last at most. */
const TURNS_TO_FINISH = 8;

class PartParser {
  readonly #body: BodyReader;
  readonly #limits: LimitsType;
  readonly #busboy: InstanceType<typeof Busboy>;
  readonly #waiting: QueuedPartType[] = [];
  #advancing: Promise<void> | undefined;
  #hasFinished = false;
  #hasEnded = false;
  #failure: Error | undefined;
  /** The bytes so far that are not a file's content. */
  #textSize = 0;
  #contentSize = 0;

  constructor(body: BodyReader, contentType: string, limits: LimitsType) {
    this.#body = body;
    this.#limits = limits;
    try {
      this.#busboy = new Busboy({
        headers: { "content-type": contentType },
        isPartAFile: () => true,
        limits: { parts: limits.keys },
      });
    } catch {
      throw body.release(refusal("E_MALFORMED_FORM"));
    }
    this.#busboy
      .on("file", (name, content, filename, _encoding, type) =>
        this.#queue({ name, filename, type }, content),
      )
      .on("partsLimit", () => this.#stop(refusal("E_TOO_MANY_KEYS", { limit: limits.keys })))
      .on("error", () => this.#stop(refusal("E_MALFORMED_FORM")))
      .on("finish", () => {
        this.#hasFinished = true;
      });
  }

  async nextPart(): Promise<QueuedPartType | undefined> {
    await this.#advanceUntil(() => this.#waiting.length > 0 || this.#hasEnded);
    return this.#waiting.shift();
  }

  async nextChunk(part: QueuedPartType): Promise<Uint8Array | undefined> {
    await this.#advanceUntil(() => part.chunks.length > 0 || part.hasEnded || part.wasSkipped);
    if (part.wasSkipped) {
      throw misuse(
        "E_BODY_USED",
        `The part "${part.name}" is gone. Read each part before you ask for the next.`,
      );
    }
    return part.chunks.shift();
  }

  #stop(failure: Error): void {
    this.#failure ??= this.#body.release(failure);
  }

  #queue(head: Pick<IPart, "name" | "filename" | "type">, content: Readable): void {
    const part: QueuedPartType = { ...head, chunks: [], hasEnded: false, wasSkipped: false };
    if (part.name === undefined) part.wasSkipped = true;
    else this.#waiting.push(part);
    this.#textSize -= PART_FRAMING_BYTES;
    const isFile = part.filename !== undefined || part.type === "application/octet-stream";
    content
      .on("data", (chunk: Uint8Array) => {
        this.#contentSize += chunk.length;
        if (isFile && part.name !== undefined) this.#textSize -= chunk.length;
        if (!part.wasSkipped) part.chunks.push(chunk);
      })
      .on("error", () => this.#stop(refusal("E_MALFORMED_FORM")))
      .on("end", () => {
        part.hasEnded = true;
      });
  }

  async #advanceUntil(isReady: () => boolean): Promise<void> {
    while (!this.#failure && !isReady()) {
      if (this.#hasEnded) throw refusal("E_MALFORMED_FORM");
      this.#advancing ??= this.#advance().finally(() => {
        this.#advancing = undefined;
      });
      await this.#advancing;
    }
    if (this.#failure) throw this.#failure;
  }

  async #advance(): Promise<void> {
    const chunk = await this.#body.read();
    if (!chunk) return this.#finish();
    const limit = this.#limits.body;
    const contentBefore = this.#contentSize;
    this.#textSize += chunk.length;
    if (!this.#hasFinished) this.#busboy.write(chunk);
    await new Promise((resolve) => process.nextTick(resolve));
    // Content comes out at once; all else may take busboy a turn. Waiting one for every chunk would make Bun gather
    // larger chunks meanwhile, which nearly quadruples the memory that an upload takes.
    const isAllContent = this.#contentSize - contentBefore === chunk.length;
    if (!isAllContent || this.#textSize > limit) await setImmediate();
    if (this.#textSize > limit) this.#stop(refusal("E_CONTENT_TOO_LARGE", { limit }));
  }

  async #finish(): Promise<void> {
    this.#busboy.end();
    for (let turn = 0; turn < TURNS_TO_FINISH; turn++) await setImmediate();
    if (!this.#hasFinished) this.#stop(refusal("E_MALFORMED_FORM"));
    this.#hasEnded = true;
  }
}

function present(part: QueuedPartType, parser: PartParser, textLimit: number): IPart {
  const { name, filename, type } = part;
  const stream = pullStream(
    () => parser.nextChunk(part),
    () => {
      part.wasSkipped = true;
    },
  );
  const readText = async (): Promise<string> => {
    const bytes = await readUpTo(stream, textLimit);
    if (!bytes) throw refusal("E_CONTENT_TOO_LARGE", { limit: textLimit });
    return decodeText(bytes, type);
  };
  let text: Promise<string> | undefined;
  return {
    name,
    ...(filename !== undefined && { filename }),
    type,
    stream,
    text() {
      text ??= readText();
      return text;
    },
  };
}

/** `limits.body` bounds all that is not a file's content, and each `text()`. */
export async function* readParts(
  body: BodyReader,
  contentType: string,
  limits: LimitsType,
): AsyncGenerator<IPart> {
  const parser = new PartParser(body, contentType, limits);
  for (let part = await parser.nextPart(); part; part = await parser.nextPart()) {
    // A handler that leaves its loop here may still read this part.
    yield present(part, parser, limits.body);
    if (part.chunks.length > 0 || !part.hasEnded) part.wasSkipped = true;
    part.chunks = [];
  }
}
