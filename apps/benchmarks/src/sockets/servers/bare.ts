import { announce } from "../../harness/child";

const server = Bun.serve({
  port: 0,
  hostname: "127.0.0.1",
  fetch: (request, own) => (own.upgrade(request) ? undefined : new Response(null, { status: 426 })),
  websocket: {
    open(socket) {
      socket.subscribe("room");
      socket.send('"welcome"');
    },
    message(_socket, text) {
      server.publish("room", JSON.stringify({ type: "event", data: JSON.parse(String(text)) }));
    },
  },
});
announce(server.port);
