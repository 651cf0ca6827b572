export { type RouteWatchType, watchRoute } from "./live/watch-route.js";
