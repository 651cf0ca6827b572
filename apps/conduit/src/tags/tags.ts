import { injectable } from "bannock/container";
import { Database } from "bannock/database";

type RowType = { article_id: number; name: string };

@injectable()
export class Tags {
  constructor(private sql: Database) {}

  /** The tags of published articles, most used first. */
  async list(): Promise<string[]> {
    const rows: Pick<RowType, "name">[] = await this.sql`
      select name from article_tags join articles on articles.id = article_id
      where published group by name order by count(*) desc, name`;
    return rows.map((row) => row.name);
  }

  /** Each article's tags. They are sorted here, since a database's order depends on its locale. */
  async of(articleIds: number[]): Promise<Map<number, string[]>> {
    const rows: RowType[] = await this.sql`
      select article_id, name from article_tags where article_id in ${this.sql(articleIds)}`;
    const groups = [...Map.groupBy(rows, (row) => row.article_id)];
    return new Map(groups.map(([id, own]) => [id, own.map((row) => row.name).sort()]));
  }

  /** Blank and repeated tags are dropped. */
  async replace(articleId: number, tagList: string[]): Promise<void> {
    const names = new Set(tagList.map((name) => name.trim()).filter(Boolean));
    const rows = [...names].map((name): RowType => ({ article_id: articleId, name }));
    await this.sql`delete from article_tags where article_id = ${articleId}`;
    if (rows.length > 0) await this.sql`insert into article_tags ${this.sql(rows)}`;
  }
}
