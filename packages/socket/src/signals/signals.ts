// A signal says that something has changed which watchers of live queries, or a user's rules, depend on. This node
// acts on its own signals at once, and then sends them to the others. None is lost in silence:
//
// - What Redis does not take stays in the outbox, and is sent again.
// - A full outbox is replaced by the one signal "lost", after which nodes trust nothing that they had.
// - A node that dies may take signals with it. So nodes are members of a presence channel, and one that leaves it
//   without having said "goodbye" counts as "lost" too.

import type { ILogger } from "@bannock/http";
import type {
  ChangeSignalType,
  IBroker,
  PresenceNoticeType,
  SignalNoticeType,
  SignalType,
} from "../brokers/broker.js";
import { packSubject } from "../subjects/subjects.js";

/** No route's channel has this key, since no route's name has a `$`. */
export const NODES_CHANNEL = '["$nodes"]';

const RETRY_MS = 200;
const MAX_OUTBOX_BYTES = 8 * 1024 * 1024;

type SignalListenerType = (signal: SignalType) => void;

export class Signals {
  readonly #broker: IBroker;
  readonly #logger: ILogger;
  readonly #node = JSON.stringify(crypto.randomUUID());
  readonly #listeners: SignalListenerType[] = [];
  /** Nodes that have said goodbye, and have yet to leave. */
  readonly #departing = new Set<string>();
  /** Signals as JSON, oldest first. */
  #outbox: string[] = [];
  #outboxBytes = 0;
  /** The latest attempt to send, which may still wait for the one before it. */
  #attempt: Promise<void> = Promise.resolve();
  #isAttemptWaiting = false;
  /** Set while Redis fails. */
  #retryTimer: ReturnType<typeof setTimeout> | undefined;
  #isFailing = false;
  #isEnlisted = false;
  #isClosed = false;

  constructor(broker: IBroker, logger: ILogger) {
    this.#broker = broker;
    this.#logger = logger;
  }

  listen(listener: SignalListenerType): void {
    this.#listeners.push(listener);
  }

  /** Has the other nodes notice if this one dies. If Redis is down, presence joins when it is back. */
  async enlist(): Promise<void> {
    if (!this.#broker.isShared) return;
    this.#isEnlisted = true;
    await this.#broker.join(NODES_CHANNEL, this.#node, "{}").catch(() => {});
  }

  /** Copies the records. If they cannot be copied, all watchers of their subjects will refetch. */
  describeChange(
    { subjects, isCleared }: Pick<ChangeSignalType, "subjects" | "isCleared">,
    before: object | undefined,
    after: object,
  ): SignalType {
    try {
      return {
        type: "change",
        subjects,
        isCleared,
        before: before && packSubject(before),
        after: packSubject(after),
      };
    } catch (err) {
      this.#logger.error({ err }, "A changed record could not be copied, so all its watchers refetch");
      return { type: "stale", routes: [], subjects };
    }
  }

  /** Resolves when Redis has the signal, or has failed to take it. It never rejects. */
  send(signal: SignalType): Promise<void> {
    this.#tell(signal);
    if (!this.#broker.isShared || this.#isClosed) return Promise.resolve();
    this.#store([JSON.stringify(signal)]);
    return this.#isFailing ? Promise.resolve() : this.#flush();
  }

  receive({ node, signals }: SignalNoticeType): void {
    if (node === this.#node) return;
    for (const signal of signals) {
      if (signal.type === "goodbye") this.#departing.add(node);
      else this.#tell(signal);
    }
  }

  receivePresence({ kind, user: node }: PresenceNoticeType): void {
    if (kind === "join" || node === this.#node) return;
    const saidGoodbye = this.#departing.delete(node);
    if (!saidGoodbye) this.#tell({ type: "lost" });
  }

  /** Redis has lost its state, and perhaps signals that this node had not read. */
  reportLoss(): void {
    this.#departing.clear();
    this.#tell({ type: "lost" });
  }

  /** Makes one last attempt. */
  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#retryTimer);
    if (this.#isEnlisted) this.#store([JSON.stringify({ type: "goodbye" } satisfies SignalType)]);
    await this.#flush();
  }

  #tell(signal: SignalType): void {
    for (const listener of this.#listeners) {
      try {
        listener(signal);
      } catch (err) {
        this.#logger.error({ err }, "A signal could not be handled");
        if (signal.type !== "lost") listener({ type: "lost" });
      }
    }
  }

  #store(texts: readonly string[]): void {
    for (const text of texts) {
      this.#outbox.push(text);
      this.#outboxBytes += text.length;
    }
    if (this.#outboxBytes <= MAX_OUTBOX_BYTES) return;
    this.#outbox = [JSON.stringify({ type: "lost" } satisfies SignalType)];
    this.#outboxBytes = 0;
  }

  #takeAll(): string[] {
    this.#outboxBytes = 0;
    return this.#outbox.splice(0);
  }

  /** One attempt runs at a time, so a burst travels in a few large notices. */
  #flush(): Promise<void> {
    if (!this.#isAttemptWaiting) {
      this.#isAttemptWaiting = true;
      this.#attempt = this.#attempt.then(() => this.#sendOutbox());
    }
    return this.#attempt;
  }

  async #sendOutbox(): Promise<void> {
    this.#isAttemptWaiting = false;
    const batch = this.#takeAll();
    if (batch.length === 0) return;
    try {
      await this.#broker.signal(this.#node, `[${batch.join(",")}]`);
      this.#isFailing = false;
      // What came while it was failing has no attempt of its own.
      if (this.#outbox.length > 0) void this.#flush();
    } catch (err) {
      if (!this.#isFailing) this.#logger.warn({ err }, "Other nodes could not be told of a change; retrying");
      this.#isFailing = true;
      this.#store([...batch, ...this.#takeAll()]);
      clearTimeout(this.#retryTimer);
      if (!this.#isClosed) this.#retryTimer = setTimeout(() => this.#flush(), RETRY_MS);
    }
  }
}
