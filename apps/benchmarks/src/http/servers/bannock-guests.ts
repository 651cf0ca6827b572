import { createApp } from "bannock/app";
import { announce } from "../../harness/child";
import { controllers } from "../controllers";

// An app's `authenticate` runs on every route, and the peers look a token up on the guarded one alone.
// Without it, Bannock does the same work as they do on the others.
announce((await createApp({ controllers }).listen({ port: 0, hostname: "127.0.0.1" })).port);
