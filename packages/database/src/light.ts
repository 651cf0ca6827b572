// What every app needs of this package, whether it has a database or not. Nothing here loads a driver.
export { provideDatabase } from "./injection.js";
export { isDatabaseUnavailable } from "./unavailable.js";
export { isNulInText } from "./violations.js";
export { afterOpenTransactions } from "./waiting-work.js";
