import { type Database, isUniqueViolation } from "bannock/database";
import { ArticleWriter } from "../articles/article-writer";
import { Tags } from "../tags/tags";
import { sampleAuthors } from "./sample-authors";

const HOUR_MS = 3_600_000;

/** Fills a database that has no user. The sample accounts have no password, so nobody can sign in to them. */
export async function addSamples(sql: Database): Promise<void> {
  const writer = new ArticleWriter(sql, new Tags(sql));
  try {
    await sql.begin(async () => {
      const [anyUser] = await sql`select 1 from users limit 1`;
      if (anyUser) return;
      for (const { username, bio, articles } of sampleAuthors) {
        const account = { username, bio, email: `${username}@conduit.invalid` };
        const [{ id }] = await sql`insert into users ${sql(account)} returning id`;
        for (const { hoursAgo, ...content } of articles) {
          await writer.create(id, content, new Date(Date.now() - hoursAgo * HOUR_MS));
        }
      }
    });
  } catch (error) {
    // Another node found the database empty at the same moment, and has filled it.
    if (!isUniqueViolation(error)) throw error;
  }
}
