import { USER_TAG_HEADER } from "@bannock/common/live";
import type { IdentityType } from "@bannock/http";
import { before, type StepType } from "../../core/step.js";

const EXPOSE_HEADER = "access-control-expose-headers";

/** Tells users apart and is no secret: it goes only to that user. */
export function tagUser(user: IdentityType | null): string {
  return user ? Bun.hash(String(user.id)).toString(36) : "guest";
}

/** A page cannot see its cookies change. This header shows it that its socket still belongs to the earlier user. */
export const userTagStep: StepType = before((context) => {
  context.addHeader(USER_TAG_HEADER, tagUser(context.user));
  const exposed = context.addedHeaders?.get(EXPOSE_HEADER);
  if (exposed) context.addHeader(EXPOSE_HEADER, `${exposed}, ${USER_TAG_HEADER}`);
});
