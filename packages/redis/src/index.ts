export { RedisConnection } from "./connection.js";
