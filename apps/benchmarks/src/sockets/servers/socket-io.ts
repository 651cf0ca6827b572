import { Server as Engine } from "@socket.io/bun-engine";
import { Server } from "socket.io";
import { announce } from "../../harness/child";

const engine = new Engine({ path: "/socket.io/" });
const io = new Server().bind(engine);
io.on("connection", (socket) => {
  socket.join("room");
  socket.send("welcome");
  socket.on("message", (data) => io.to("room").emit("message", data));
});

announce(Bun.serve({ port: 0, hostname: "127.0.0.1", ...engine.handler() }).port);
