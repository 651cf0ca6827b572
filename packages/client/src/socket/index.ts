export { Socket } from "./socket.js";
export { SocketException } from "./socket-exception.js";
export type {
  PresenceChangeType,
  SocketCloseType,
  SocketMemberType,
  SocketOptionsType,
  SocketStatusType,
} from "./types.js";
