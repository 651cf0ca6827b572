// One query that a client watches. It is in one of three states, by what the route's guards last said of its GET:
//
//   starting   They have yet to answer.
//   passing    A change that concerns it is signalled to the client.
//   refused    The client is told nothing. A change only has the guards asked again, and if they now pass, it is stale.
//
// The guards are also asked again when the user's rights change, and when its URL may lead to another record.

import type { LiveEventType } from "@bannock/common/live";
import type { ProblemType } from "@bannock/exception";
import { type Connection, closings, eventFrame, type Visitor } from "@bannock/socket/internal";
import type { LiveRoute, WatchedRequestType } from "./live-route.js";
import { Throttle } from "./throttle.js";
import type { InterestType, IWatcher } from "./watchers.js";

const SIGNAL_GAP_MS = 100;
/** Asking the guards costs a `load`, and no rate limit counts it. */
const RECHECK_GAP_MS = 1000;

export function sendEvent(connection: Connection, event: LiveEventType<ProblemType>): void {
  connection.send(eventFrame(JSON.stringify(event)));
}

export class Watch implements IWatcher {
  interest: InterestType | undefined;
  readonly #id: number;
  readonly #route: LiveRoute;
  readonly #request: WatchedRequestType;
  readonly #connection: Connection;
  readonly #visitor: Visitor;
  readonly #signals = new Throttle(SIGNAL_GAP_MS, () => sendEvent(this.#connection, { stale: this.#id }));
  readonly #rechecks = new Throttle(RECHECK_GAP_MS, () => void this.#recheck());
  #state: "starting" | "passing" | "refused" | "stopped" = "starting";
  #refusal: ProblemType | undefined;
  /** The latest round of asking the guards. Rounds run one at a time. */
  #round: Promise<unknown> = Promise.resolve();
  /** Counts the changes of the user's rights. */
  #rightsVersion = 0;

  constructor(
    id: number,
    route: LiveRoute,
    request: WatchedRequestType,
    connection: Connection,
    visitor: Visitor,
  ) {
    this.#id = id;
    this.#route = route;
    this.#request = request;
    this.#connection = connection;
    this.#visitor = visitor;
  }

  get parameters(): Record<string, string> {
    return this.#request.parameters;
  }

  get isDue(): boolean {
    if (this.#state === "refused") return this.#rechecks.isDue;
    // One that watches a single record must still learn that it has moved.
    return this.#signals.isDue && this.interest?.key === undefined;
  }

  /** Gives the refusal, if any. */
  async start(): Promise<ProblemType | undefined> {
    this.#route.watchers.all.add(this);
    await this.#askGuards("first");
    return this.#refusal;
  }

  notify(mayHaveMoved: boolean): void {
    if (this.#state === "passing") this.#signals.trigger();
    const hasOneRecord = this.interest?.key !== undefined;
    if (this.#state === "refused" || (hasOneRecord && mayHaveMoved)) this.#rechecks.trigger();
  }

  /** Call it as soon as the rights have changed, and then `refresh`. The old rules decide nothing from here on. */
  dropRules(): void {
    this.#rightsVersion++;
    this.#route.watchers.file(this, undefined);
  }

  async refresh(): Promise<void> {
    await this.#askGuards("again");
    if (this.#state === "passing") {
      this.#signals.trigger();
    } else if (this.#state === "refused" && this.#refusal) {
      sendEvent(this.#connection, { refused: this.#id, error: this.#refusal });
    }
  }

  stop(): void {
    this.#state = "stopped";
    this.#signals.cancel();
    this.#rechecks.cancel();
    this.#route.watchers.remove(this);
  }

  async #recheck(): Promise<void> {
    const [oldStatus, oldKey] = [this.#refusal?.status, this.interest?.key];
    await this.#askGuards("again");
    if (this.#state === "stopped") return;
    const hasOtherAnswer = this.#refusal?.status !== oldStatus || this.interest?.key !== oldKey;
    // The change that took its record away has been signalled already.
    const hasLostRecord = oldStatus === undefined && this.#state === "refused";
    if (hasOtherAnswer && !hasLostRecord) this.#signals.trigger();
  }

  #askGuards(time: "first" | "again"): Promise<unknown> {
    this.#round = this.#round
      .then(() => this.#takeVerdict(time))
      .catch((err) => {
        this.#route.logger.error({ err, route: this.#route.name }, "A watch failed");
        this.#giveUp();
      });
    return this.#round;
  }

  async #takeVerdict(time: "first" | "again"): Promise<void> {
    if (this.#isStopped) return;
    const { watchers } = this.#route;
    const [version, rightsVersion] = [watchers.version, this.#rightsVersion];
    const { refusal, interest } = await this.#route.judge(this.#request, this.#visitor, time);
    if (this.#isStopped) return;
    if (time === "again" && refusal && refusal.status >= 500) return this.#giveUp();
    this.#refusal = refusal;
    this.#state = refusal ? "refused" : "passing";
    // Otherwise these rules are old already, and another round follows.
    if (rightsVersion === this.#rightsVersion) watchers.file(this, interest);
    // The record may have appeared just after it was looked for.
    if (refusal && interest && version !== watchers.version) this.#rechecks.trigger();
  }

  get #isStopped(): boolean {
    return this.#state === "stopped";
  }

  /** Nobody knows what this user may read, so the client must come back and watch anew. */
  #giveUp(): void {
    this.stop();
    this.#connection.end(closings.outOfStep);
  }
}
