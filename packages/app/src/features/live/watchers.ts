// The watches of one live route on this node, and which of them a change concerns.

import type { ILogger } from "@bannock/http";
import type { Context } from "@bannock/http/internal";
import { type IPermission, Permission, type SubjectClassType } from "@bannock/permission";
import { testedKeys } from "@bannock/permission/internal";
import type { RouteConfigType } from "@bannock/routing";
import { OverlappingWrites } from "./overlapping-writes.js";
import { ReaderIndex } from "./reader-index.js";
import { type RecordState, spellKey } from "./record-state.js";

/** What the route's guards made of a watch. */
export type InterestType = {
  permission: IPermission;
  /** The key of the one record that its GET loads. Without it, any record that the user may read concerns it. */
  key: string | undefined;
  /** Kept only for `live.match`. */
  context: Context | undefined;
};

export interface IWatcher {
  /** The texts of its path's parameters. */
  readonly parameters: Readonly<Record<string, string>>;
  /** Whether a signal is waiting to leave, so that another would add nothing. */
  readonly isDue: boolean;
  interest: InterestType | undefined;
  /** `mayHaveMoved` says that its URL may now lead to another record, or to none. */
  notify(mayHaveMoved: boolean): void;
}

export type ChangeType = {
  before: RecordState | undefined;
  after: RecordState | undefined;
  tookMs: number | undefined;
};

type MatchType = (record: unknown, context: Context | undefined) => unknown;

/** A rule that fails does so for each write and each watcher. */
const FAILURE_LOG_GAP_MS = 1000;

/** Undefined if a subclass has its own `can`, which may allow more than the rules say. */
function listAllowingConditions(
  permission: IPermission,
  action: string,
  subject: string | SubjectClassType,
): unknown[] | undefined {
  if (permission.can !== Permission.prototype.can) return undefined;
  const allowing = permission.rulesFor(action, subject).filter((rule) => !rule.inverted);
  return allowing.map((rule) => rule.conditions);
}

/** Whether the record is gone, or has lost a value that the watcher's URL may have found it by. */
function mayHaveMoved({ parameters }: IWatcher, { before, after }: ChangeType): boolean {
  if (!before || !after) return true;
  const inUrl = Object.values(parameters);
  return Object.keys(before.subject.values).some((field) => {
    const old = spellKey(before.read(field));
    return old !== undefined && inUrl.includes(old) && old !== spellKey(after.read(field));
  });
}

export class Watchers {
  readonly all = new Set<IWatcher>();
  /** Counts announcements, so that a watch can tell that one came while its guards were running. */
  version = 0;
  readonly #route: RouteConfigType;
  readonly #logger: ILogger;
  readonly #read: string;
  readonly #keyField: string;
  readonly #match: MatchType | undefined;
  readonly #byKey = new Map<string, Set<IWatcher>>();
  readonly #readers = new ReaderIndex<IWatcher>();
  readonly #overlapping = new OverlappingWrites();
  /** The fields that watchers' rules test, and whether the log has said that a record lacked one. */
  readonly #testedFields = new Map<string, boolean>();
  #failureLoggedAt = -Infinity;

  constructor(route: RouteConfigType, logger: ILogger) {
    this.#route = route;
    this.#logger = logger;
    this.#read = route.resource?.read ?? "read";
    this.#keyField = route.resource?.key ?? "id";
    this.#match = typeof route.live === "object" ? (route.live.match as MatchType) : undefined;
  }

  /** Files a watcher under a new interest. With none, no change of a record concerns it. */
  file(watcher: IWatcher, interest: InterestType | undefined): void {
    this.#unfile(watcher);
    watcher.interest = interest;
    const subject = this.#route.resource?.subject;
    if (!interest || !subject) return;
    const { permission, key } = interest;
    for (const field of testedKeys(permission, this.#read, subject)) {
      if (!this.#testedFields.has(field)) this.#testedFields.set(field, false);
    }
    if (key === undefined) {
      this.#readers.add(watcher, listAllowingConditions(permission, this.#read, subject));
    } else this.#byKey.set(key, (this.#byKey.get(key) ?? new Set()).add(watcher));
  }

  remove(watcher: IWatcher): void {
    this.file(watcher, undefined);
    this.all.delete(watcher);
    if (this.all.size === 0) this.#overlapping.clear();
  }

  announceStale(): void {
    this.version++;
    for (const watcher of this.all) watcher.notify(true);
  }

  announceChange(change: ChangeType): void {
    if (this.all.size === 0) return;
    this.version++;
    const { before, after } = change;
    const key = spellKey((before ?? after)?.read(this.#keyField));
    const overwritten = key === undefined ? undefined : this.#overlapping.note(key, change);
    const concerned = new Set<IWatcher>();
    for (const state of [before, after, overwritten]) {
      if (state) this.#collect(state, concerned);
    }
    for (const watcher of concerned) {
      watcher.notify(watcher.interest?.key !== undefined && mayHaveMoved(watcher, change));
    }
  }

  #collect(state: RecordState, concerned: Set<IWatcher>): void {
    this.#warnOfMissingFields(state);
    const consider = (watcher: IWatcher): void => {
      if (!watcher.isDue && this.#concerns(watcher.interest as InterestType, state)) concerned.add(watcher);
    };
    const key = spellKey(state.read(this.#keyField));
    if (key !== undefined) this.#byKey.get(key)?.forEach(consider);
    // Watchers are filed by their rules for the route's subject, and a subclass may have more.
    if (state.subject.type === this.#route.resource?.subject) {
      this.#readers.forEachCandidate(state.subject.values, consider);
    } else {
      this.#readers.forEach(consider);
    }
  }

  #concerns({ permission, context }: InterestType, state: RecordState): boolean {
    try {
      const record = state.subject.readAs(permission);
      if (!permission.can(this.#read, record)) return false;
      return !this.#match || !context || Boolean(this.#match(record, context));
    } catch (err) {
      this.#logFailure(err);
      return true;
    }
  }

  #unfile(watcher: IWatcher): void {
    const key = watcher.interest?.key;
    if (key === undefined) {
      this.#readers.remove(watcher);
      return;
    }
    const sameKey = this.#byKey.get(key);
    sameKey?.delete(watcher);
    if (sameKey?.size === 0) this.#byKey.delete(key);
  }

  #logFailure(err: unknown): void {
    if (performance.now() - this.#failureLoggedAt < FAILURE_LOG_GAP_MS) return;
    this.#failureLoggedAt = performance.now();
    this.#logger.error(
      { err, route: this.#route.name },
      "A rule or live.match failed, so its watcher refetches",
    );
  }

  #warnOfMissingFields(state: RecordState): void {
    for (const [field, isLogged] of this.#testedFields) {
      if (isLogged || field in state.subject.values) continue;
      this.#testedFields.set(field, true);
      this.#logger.warn(
        { route: this.#route.name },
        `A changed record has no "${field}", which its watchers' rules test, so the wrong ones may be told. ` +
          "Include it in what load and build give, and in what you pass to broadcaster.changed.",
      );
    }
  }
}
