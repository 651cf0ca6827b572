import { deepStrictEqual } from "node:assert";
import { subject as caslSubject } from "@casl/ability";
import { subject } from "bannock/permission";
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

async function contests(): Promise<ContestType[]> {
  const ours = (await translator.forLocale("ru")).t;
  const theirs = languageOf("ru").t;
  const [permission, ability] = [permissionOf(0), abilityOf(userAt(0))];
  return [
    {
      title: "a plural message",
      bannock: (count) => ours("saved", { count }),
      peer: (count) => theirs("saved", { count }),
      peerName: "i18next",
      atLeast: 20,
    },
    {
      title: "build 10 rules and check",
      bannock: (index) => permissionOf(index).can("update", subject("Article", { ...recordAt(index) })),
      peer: (index) => abilityOf(userAt(index)).can("update", caslSubject("Article", { ...recordAt(index) })),
      peerName: "CASL",
      atLeast: 1 / 1.3,
    },
    {
      title: "check a record tagged before",
      bannock: withTagged(
        (record) => subject("Article", record),
        (record) => permission.can("update", record),
      ),
      peer: withTagged(
        (record) => caslSubject("Article", record),
        (record) => ability.can("update", record),
      ),
      peerName: "CASL",
      atLeast: 1 / 1.3,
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

export async function librariesSuite({ rounds, seconds }: SettingsType): Promise<TargetType[]> {
  const rows: (string | number)[][] = [];
  const targets: TargetType[] = [];
  for (const contest of await contests()) {
    const { title, peerName, atLeast } = contest;
    deepStrictEqual(runBatch(contest.bannock), runBatch(contest.peer));
    const results = await interleave(sides, rounds, (side) => microsecondsOf(contest[side], seconds));
    const measured = median(results.map(({ bannock, peer }) => peer / bannock));
    rows.push([title, peerName, ...sides.map((side) => median(results.map((round) => round[side])))]);
    targets.push({ what: `${title}: times as fast as ${peerName}`, measured, atLeast });
  }
  printTable("Time a call, µs", ["Work", "Peer", ...sides], rows);
  return targets;
}
