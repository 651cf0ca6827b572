import { createApp } from "bannock/app";
import { announce } from "../../harness/child";
import { usersByToken } from "../../scenario/data";
import { translator } from "../../scenario/with-bannock";
import { controllers } from "../controllers";

const app = createApp({
  controllers,
  translator,
  authenticate: ({ header }) => usersByToken.get(header.get("authorization")),
});
announce((await app.listen({ port: 0, hostname: "127.0.0.1" })).port);
