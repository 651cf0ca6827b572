export { accessible } from "./accessible.js";
export { createKysely, type KyselyOptionsType } from "./create-kysely.js";
