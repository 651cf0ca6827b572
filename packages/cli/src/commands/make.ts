import { defineCommand } from "../frame/command.js";
import { controller, middleware, permission, socket } from "../make/blueprints.js";
import { makeCommand } from "../make/make-command.js";

const kinds = [
  {
    kind: "controller",
    description: "Write a controller and its route",
    example: "blog-posts",
    folder: "src/controllers",
    blueprint: controller,
  },
  {
    kind: "socket",
    description: "Write a socket controller and its route",
    example: "chat",
    folder: "src/controllers",
    blueprint: socket,
  },
  {
    kind: "permission",
    description: "Write a permission class",
    example: "BlogPost",
    folder: "src/permissions",
    blueprint: permission,
  },
  {
    kind: "middleware",
    description: "Write a middleware class",
    example: "audit",
    folder: "src/middleware",
    blueprint: middleware,
  },
];

export default defineCommand({
  description: "Write a new resource, controller, socket, permission or middleware",
  examples: [
    "bannock make resource issue",
    "bannock make controller blog-posts",
    "bannock make permission BlogPost",
  ],
  hints: { migration: "Did you mean bannock migrate create?" },
  subCommands: {
    resource: () => import("../make/resource-command.js"),
    ...Object.fromEntries(kinds.map((kind) => [kind.kind, async () => ({ default: makeCommand(kind) })])),
  },
});
