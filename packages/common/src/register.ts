/**
 * The app's own types, given once for the whole kit. Every key is optional: `user`, `permission`,
 * `translator`, `namespaces`, and `routes` (which `bannock generate` writes).
 *
 * @example
 * declare module "bannock/http" {
 *   interface Register {
 *     user: { id: number; role: string; email: string };
 *     namespaces: "shop";
 *   }
 * }
 */
export interface Register extends Record<never, never> {}

export type RegisteredType<Key extends string, Default> =
  Register extends Record<Key, infer Own> ? Own : Default;
