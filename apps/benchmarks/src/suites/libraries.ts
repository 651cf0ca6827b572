import { deepStrictEqual } from "node:assert";
import { subject as caslSubject } from "@casl/ability";
import { subject } from "bannock/permission";
import { MemoryPolicyStore, Policies, type PolicyType } from "bannock/policy";
import { printTable, type TargetType } from "../harness/report";
import { interleave, median, type SettingsType } from "../harness/rounds";
import { articles, usersByToken } from "../scenario/data";
import { ArticlePermission, translator } from "../scenario/with-bannock";
import { abilityOf, languageOf } from "../scenario/with-peers";

type WorkType = (index: number) => unknown;
type ContestType = { title: string; bannock: WorkType; peer: WorkType; peerName: string; atLeast: number };

const BATCH = 1000;
const sides = ["bannock", "peer"] as const;

const users = [...usersByToken.values()];
const records = [...articles.values()];
const userAt = (index: number): (typeof users)[number] => users[index % 3] as (typeof users)[number];
const recordAt = (index: number): object => records[index % 5] as object;
const permissionOf = (index: number): ArticlePermission =>
  new ArticlePermission().setUserPermissions(userAt(index)).allow().forbid().build();

const actions = ["update", "read", "delete"];

/** Builds the rules, then asks about a new record each time, with another action than the time before. */
function askingContest(questions: number): ContestType {
  const ask = (index: number, can: (action: string, record: object) => boolean): number => {
    let allowed = 0;
    for (let asked = 0; asked < questions; asked++) {
      if (can(actions[asked % actions.length] as string, { ...recordAt(index + asked) })) allowed++;
    }
    return allowed;
  };
  return {
    title: `Build 10 rules and ask ${questions}`,
    bannock: (index) => {
      const permission = permissionOf(index);
      return ask(index, (action, record) => permission.can(action, subject("Article", record)));
    },
    peer: (index) => {
      const ability = abilityOf(userAt(index));
      return ask(index, (action, record) => ability.can(action, caslSubject("Article", record)));
    },
    peerName: "CASL",
    atLeast: 1,
  };
}

async function contests(): Promise<ContestType[]> {
  const ours = (await translator.forLocale("ru")).t;
  const theirs = languageOf("ru").t;
  const [permission, ability] = [permissionOf(0), abilityOf(userAt(0))];
  return [
    {
      title: "A Russian plural through `t`",
      bannock: (count) => ours("saved", { count }),
      peer: (count) => theirs("saved", { count }),
      peerName: "i18next",
      atLeast: 20,
    },
    ...[1, 3, 20].map(askingContest),
    {
      title: "Ask about a record tagged before",
      bannock: withTagged(
        (record) => subject("Article", record),
        (record) => permission.can("update", record),
      ),
      peer: withTagged(
        (record) => caslSubject("Article", record),
        (record) => ability.can("update", record),
      ),
      peerName: "CASL",
      atLeast: 1,
    },
  ];
}

function withTagged<Tagged>(tag: (record: object) => Tagged, check: (record: Tagged) => boolean): WorkType {
  const tagged = Array.from({ length: BATCH }, (_, index) => tag({ ...recordAt(index) }));
  return (index) => check(tagged[index] as Tagged);
}

function runBatch(work: WorkType): unknown[] {
  const results = new Array(BATCH);
  for (let index = 0; index < BATCH; index++) results[index] = work(index);
  return results;
}

function microsecondsOf(work: WorkType, seconds: number): number {
  const started = performance.now();
  let batches = 0;
  for (; performance.now() - started < seconds * 250; batches++) runBatch(work);
  return ((performance.now() - started) * 1000) / (batches * BATCH);
}

/** Ten policies on articles, and `others` on 99 more subjects. */
function storePolicies(others: number): Policies {
  const write = (id: number, name: string): PolicyType => ({
    id: `policy-${id}`,
    effect: id % 10 === 9 ? "deny" : "allow",
    actions: ["update"],
    subject: name,
    conditions: id % 10 === 9 ? { "record.locked": true } : { "record.authorId": { $ref: "user.id" } },
  });
  const list = Array.from({ length: 10 + others }, (_, id) =>
    write(id, id < 10 ? "Article" : `Other${id % 99}`),
  );
  return new Policies({ store: new MemoryPolicyStore(list) });
}

async function measureDecisions({ rounds, seconds }: SettingsType): Promise<TargetType> {
  const stores = { few: storePolicies(0), many: storePolicies(990) };
  const decide = async (size: keyof typeof stores, index: number): Promise<string> => {
    const question = { user: userAt(index), action: "update", subject: subject("Article", recordAt(index)) };
    return (await stores[size].decide(question)).decision;
  };
  for (let index = 0; index < 15; index++) {
    deepStrictEqual(await decide("many", index), await decide("few", index));
  }
  const sizes = ["few", "many"] as const;
  const results = await interleave(sizes, rounds, async (size) => {
    const started = performance.now();
    let count = 0;
    for (; performance.now() - started < seconds * 250; count++) await decide(size, count);
    return ((performance.now() - started) * 1000) / count;
  });
  const times = sizes.map((size) => median(results.map((round) => round[size])));
  printTable(
    "A decision, µs",
    ["Policies stored", "10", "1,000"],
    [["`decide`, by 10 of them, µs", ...times]],
  );
  const measured = median(results.map(({ few, many }) => many / few));
  return { what: "decide among 1,000 policies: times as long as among its own 10", measured, atMost: 2 };
}

export async function librariesSuite(settings: SettingsType): Promise<TargetType[]> {
  const { rounds, seconds } = settings;
  const rows: (string | number)[][] = [];
  const targets: TargetType[] = [];
  for (const contest of await contests()) {
    const { title, peerName, atLeast } = contest;
    deepStrictEqual(runBatch(contest.bannock), runBatch(contest.peer));
    const results = await interleave(sides, rounds, (side) => microsecondsOf(contest[side], seconds));
    const measured = median(results.map(({ bannock, peer }) => peer / bannock));
    rows.push([
      title,
      peerName,
      ...sides.map((side) => median(results.map((round) => round[side]))),
      measured,
    ]);
    targets.push({ what: `${title}: times as fast as ${peerName}`, measured, atLeast });
  }
  printTable("Time a call, µs", ["Work", "Peer", "Bannock, µs", "Peer, µs", "Times as fast"], rows);
  return [...targets, await measureDecisions(settings)];
}
