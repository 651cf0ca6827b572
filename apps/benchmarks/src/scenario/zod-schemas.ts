import { z } from "zod";

export const idParams = z.object({ id: z.coerce.number().int() });

export const pageQuery = z.object({ page: z.coerce.number().int().min(1), sort: z.enum(["new", "top"]) });

export const articleBody = z.object({
  title: z.string().min(1).max(200),
  body: z.string(),
  tags: z.array(z.string()),
  published: z.boolean(),
});
