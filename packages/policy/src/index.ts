export type { PolicyEnvironmentType } from "./environment.js";
export { PolicyException } from "./exception.js";
export type { AttributeOwnerType } from "./owner.js";
export { Policies } from "./policies.js";
export { type PolicyType, validatePolicy } from "./policy.js";
export type { AttributeProvidersType, IAttributeProvider } from "./providers.js";
export { type PolicyRoutesOptionsType, policyRoutes } from "./routes.js";
export { MemoryPolicyStore } from "./stores/memory.js";
export { CreatePolicyAuditTable, CreatePolicyTables } from "./stores/migrations.js";
export { SqlPolicyStore } from "./stores/sql.js";
export type {
  AttributesType,
  AuditEntryType,
  AuditQueryType,
  IPolicyStore,
  OwnerType,
} from "./stores/store.js";
export type { DecisionType, PoliciesOptionsType, PolicyRequestType } from "./types.js";
