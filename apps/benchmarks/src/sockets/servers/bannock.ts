import { createApp } from "bannock/app";
import type { AnswerType } from "bannock/http";
import { type ContextOf, defineRoute, Route } from "bannock/routing";
import { type } from "bannock/validation";
import { announce } from "../../harness/child";

const message = type({ text: "string" });
const room = defineRoute({ name: "api.room.chat", path: "/", payload: message });

@Route.socket(room)
class Room {
  async open({ channel, response }: ContextOf<typeof room>): Promise<AnswerType> {
    await channel.subscribe();
    return response.json("welcome");
  }

  async index({ channel, payload, response }: ContextOf<typeof room>): Promise<void> {
    await channel.publish(response.json(payload));
  }
}

announce((await createApp({ controllers: [Room] }).listen({ port: 0, hostname: "127.0.0.1" })).port);
