import { loadPeer } from "@bannock/common/peer";
import type * as Drizzle from "drizzle-orm";

export const drizzle: typeof Drizzle = await loadPeer(
  "drizzle-orm",
  "bannock/drizzle",
  () => import("drizzle-orm"),
);
