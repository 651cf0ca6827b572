// Decides how a section of SQL runs: in the runner's transaction, or outside one and as it is written.
import type { DialectType } from "@bannock/database";
import { type ScriptStatementType, splitScript } from "../schema-tools/split-script.js";
import type { StepType } from "./migration.js";
import type { FormatType, SectionType } from "./sections.js";

const BEGIN = /^(begin( (deferred|immediate|exclusive))?( (transaction|work))?|start transaction)$/;
const COMMIT = /^(commit|end)( (transaction|work))?$/;
const ENDS_OR_BEGINS =
  /^(begin(?! not atomic)|start transaction|commit|end|abort|rollback(?!( \w+)? to\b))( |$)/;
const REFUSES_TRANSACTION =
  /^((create( unique)?|drop) index concurrently|reindex .*\bconcurrently|vacuum|alter system|(create|drop) (database|tablespace)|pragma (\w+ \. )?(journal_mode|synchronous) [=(])( |$)/;

const OPT_OUTS: Record<FormatType, string> = {
  dbmate: "write transaction:false after the section's marker",
  goose: 'add the line "-- +goose NO TRANSACTION"',
  unmarked: 'start the file with the line "-- no-transaction"',
};

/** A statement failed. It carries the line, for the runner's message. */
export class StatementError extends Error {
  constructor(
    readonly line: number,
    cause: unknown,
  ) {
    super(`The statement at line ${line} failed`, { cause });
  }
}

type PlanType = { statements: ScriptStatementType[]; transaction: boolean };

function controlsTransaction({ opening }: ScriptStatementType): boolean {
  return ENDS_OR_BEGINS.test(opening);
}

/** Drops a BEGIN and COMMIT around the whole script, since the runner's transaction does their work. */
function unwrap(statements: ScriptStatementType[]): ScriptStatementType[] {
  const work = statements.filter(({ opening }) => !/^(pragma|set) /.test(opening));
  const [first, last] = [work[0], work.at(-1)];
  const isWrapped = first && last && BEGIN.test(first.opening) && COMMIT.test(last.opening);
  return isWrapped ? statements.filter((statement) => statement !== first && statement !== last) : statements;
}

/** A script may step out of its tool's transaction with COMMIT, and back in with BEGIN. This supplies the other ends. */
function addOuterTransaction(statements: ScriptStatementType[]): ScriptStatementType[] {
  const controls = statements.filter(controlsTransaction);
  const [first, last] = [controls[0], controls.at(-1)];
  if (!first || !last) return statements;
  const before = COMMIT.test(first.opening) ? [{ ...first, text: "begin" }] : [];
  const after = BEGIN.test(last.opening) ? [{ ...last, text: "commit" }] : [];
  return [...before, ...statements, ...after];
}

function plan(written: ScriptStatementType[], transaction: boolean, format: FormatType): PlanType {
  if (!transaction) return { statements: written, transaction };
  const statements = unwrap(written);
  // Prisma, golang-migrate and others have no such option: a script that needs no transaction just runs without.
  const cannotBeWrapped = statements.some(
    (statement) => controlsTransaction(statement) || REFUSES_TRANSACTION.test(statement.opening),
  );
  if (format === "dbmate" || !cannotBeWrapped) return { statements, transaction };
  return { statements: addOuterTransaction(written), transaction: false };
}

function findFault({ statements, transaction }: PlanType, linesBefore: number): string | undefined {
  for (const statement of statements) {
    const line = linesBefore + statement.line;
    if (statement.fault) return `line ${line} ${statement.fault}`;
    if (transaction && controlsTransaction(statement)) {
      return `line ${line} begins or ends a transaction, but the migration already runs in one. Remove it, or ${OPT_OUTS.dbmate}`;
    }
  }
  return undefined;
}

export function createScriptStep(section: SectionType, format: FormatType, dialect: DialectType): StepType {
  const { script, linesBefore } = section;
  const planned = plan(splitScript(script, dialect), section.transaction, format);
  return {
    transaction: planned.transaction,
    optOut: OPT_OUTS[format],
    script: script.trim(),
    fault: findFault(planned, linesBefore),
    async run(tx) {
      for (const { text, line } of planned.statements) {
        await tx.unsafe(text).catch((cause) => Promise.reject(new StatementError(linesBefore + line, cause)));
      }
    },
  };
}
