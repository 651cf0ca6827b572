import type { ContextType } from "bannock/http";

/** Who is asking. A request's context is one. */
export type ViewerType = Pick<ContextType, "user" | "permission">;
