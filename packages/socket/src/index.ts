export type { ContextConfigType } from "@bannock/http";
export type {
  IChannel,
  MemberType,
  PublishOptionsType,
  SocketContextType as ContextType,
} from "@bannock/routing/internal";
export { Broadcaster, type BroadcastOptionsType } from "./broadcaster.js";
export type { ControllerClassType, IController } from "./controller.js";
