import type { IResponse } from "@bannock/http";
import { misuse } from "@bannock/http/internal";
import type { IChannel, MemberType, PublishOptionsType } from "@bannock/routing/internal";
import type { Connection } from "../connections/connection.js";
import { eventFrame } from "../frames.js";
import type { Hub } from "../hub.js";

function isSendable(code: number): boolean {
  const isStandard = code >= 1000 && code <= 1013 && ![1004, 1005, 1006].includes(code);
  return Number.isInteger(code) && (isStandard || (code >= 3000 && code <= 4999));
}

/** `context.channel`. */
export class ChannelHandle implements IChannel {
  readonly #hub: Hub;
  readonly #connection: Connection;

  constructor(hub: Hub, connection: Connection) {
    this.#hub = hub;
    this.#connection = connection;
  }

  subscribe(): Promise<void> {
    return this.#hub.logFailure(this.#hub.channels.subscribe(this.#connection));
  }

  unsubscribe(): Promise<void> {
    return this.#hub.channels.unsubscribe(this.#connection);
  }

  isSubscribed(): boolean {
    return this.#connection.isInChannel;
  }

  send(response: IResponse): Promise<void> {
    const connection = this.#connection;
    const send = async (): Promise<void> => {
      const text = connection.route.eventText(response);
      connection.send(eventFrame(typeof text === "string" ? text : await text));
    };
    return this.#hub.logFailure(send());
  }

  publish(response: IResponse, options: PublishOptionsType = {}): Promise<void> {
    const connection = this.#connection;
    if (options.exceptSelf) connection.client ??= crypto.randomUUID();
    const except = options.exceptSelf ? connection.client : undefined;
    return this.#hub.logFailure(
      this.#hub.publish(connection.route, connection.channelKey, response, options, except),
    );
  }

  close(code = 1000, reason = ""): void {
    if (!isSendable(code)) {
      throw misuse("E_CLOSE_CODE", `${code} is not a close code. Use 1000, or one from 4000 to 4999.`);
    }
    this.#connection.end([code, reason]);
  }

  async members(): Promise<MemberType[]> {
    const { route, channelKey } = this.#connection;
    if (!route.presence) throw misuse("E_NO_PRESENCE", `members() needs presence: true on "${route.name}".`);
    return Array.from((await this.#hub.broker.members(channelKey)).values(), (member) => JSON.parse(member));
  }
}
