import { isForeignKeyViolation } from "bannock/database";
import { notFound } from "../errors/refusals";

/** For an insert that refers to an article, which may have been deleted since it was read. */
export function deletedMeanwhile(error: unknown): never {
  throw isForeignKeyViolation(error) ? notFound("article") : error;
}
