// What every app needs for its `Broadcaster`. It is apart from `internal`, so that an app with no sockets loads none of their code.
export { createBroadcaster, type IBroadcastTarget } from "./broadcaster.js";
export { listSubjectNames } from "./subjects/names.js";
