import { injectable } from "bannock/container";
import { Database } from "bannock/database";
import { notFound } from "../errors/refusals";
import { Tags } from "../tags/tags";
import type { ArticleType } from "./articles";
import type { ContentType } from "./schemas";
import { draftSlug, withFreeSlug } from "./slug";

/** Later than the last change, even within one millisecond or on a node whose clock is behind. */
function timeAfter({ updatedAt }: ArticleType): string {
  return new Date(Math.max(Date.now(), updatedAt.getTime() + 1)).toISOString();
}

/** Changes articles. The methods that choose a slug give it back. */
@injectable()
export class ArticleWriter {
  constructor(
    private sql: Database,
    private tags: Tags,
  ) {}

  create(authorId: number, content: ContentType, at = new Date()): Promise<string> {
    return withFreeSlug(content.title, (slug) =>
      this.#insert({ ...content, slug, author_id: authorId, published: true }, at),
    );
  }

  createDraft(authorId: number, content: ContentType): Promise<string> {
    return this.#insert({ ...content, slug: draftSlug(), author_id: authorId, published: false }, new Date());
  }

  /** The article is dated now, so that it heads the lists. */
  publish(draft: ArticleType): Promise<string> {
    const now = timeAfter(draft);
    return withFreeSlug(draft.title, async (slug) => {
      await this.#set(draft, { slug, published: true, created_at: now, updated_at: now });
      return slug;
    });
  }

  /** A new title keeps the slug, so that links to the article keep working. */
  async update(article: ArticleType, { tagList, ...fields }: Partial<ContentType>): Promise<void> {
    await this.sql.begin(async () => {
      // First, since its row lock makes simultaneous changes of the tags take turns.
      await this.#set(article, { ...fields, updated_at: timeAfter(article) });
      if (tagList) await this.tags.replace(article.id, tagList);
    });
  }

  async delete({ id }: ArticleType): Promise<void> {
    await this.sql`delete from articles where id = ${id}`;
  }

  #insert(
    { tagList = [], ...fields }: ContentType & { slug: string; author_id: number; published: boolean },
    at: Date,
  ): Promise<string> {
    const row = { ...fields, created_at: at.toISOString(), updated_at: at.toISOString() };
    return this.sql.begin(async () => {
      const [{ id }] = await this.sql`insert into articles ${this.sql(row)} returning id`;
      await this.tags.replace(id, tagList);
      return row.slug;
    });
  }

  /** Finds nothing if the article has been deleted or published since it was read. */
  async #set({ id, slug }: ArticleType, columns: Record<string, string | boolean>): Promise<void> {
    const [changed] = await this.sql`
      update articles set ${this.sql(columns)} where id = ${id} and slug = ${slug} returning id`;
    if (!changed) throw notFound("article");
  }
}
