import { connect, type Database } from "bannock/database";

/** `DATABASE_URL`, or else `data/app.db`. Nothing is opened before the first query. */
export const database: Database = connect();
