/**
 * The part of pino's interface that the kit uses.
 *
 * @example
 * context.logger.info({ orderId: 7 }, "Order placed");
 */
export interface ILogger {
  debug(fieldsOrMessage: object | string, message?: string): void;
  info(fieldsOrMessage: object | string, message?: string): void;
  warn(fieldsOrMessage: object | string, message?: string): void;
  error(fieldsOrMessage: object | string, message?: string): void;
  child(fields: Record<string, unknown>): ILogger;
}
