export { RedisConnection, redisUnavailable } from "./connection.js";
