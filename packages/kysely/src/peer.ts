import { loadPeer } from "@bannock/common/peer";
import type * as Kysely from "kysely";

export const kysely: typeof Kysely = await loadPeer("kysely", "bannock/kysely", () => import("kysely"));
