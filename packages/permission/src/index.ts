export type { IAbilityBuilder } from "./builder.js";
export { permissionFromJSON } from "./checker.js";
export { and, not, or } from "./conditions/compose.js";
export type { ConditionType } from "./conditions/types.js";
export { decorator } from "./decorator.js";
export { PermissionException } from "./exception.js";
export type { PermissionJsonType } from "./json.js";
export { type CombiningType, Permission } from "./permission.js";
export type { PermissionActionType, ResourcesType, Subjects } from "./resources.js";
export { type GrantSettingsType, type GrantsType, rulesFromGrants } from "./roles/grants.js";
export {
  defaultRoles,
  defineRoles,
  ERole,
  type IRoles,
  type IUser,
  type PermissionUserType,
  type RoleDefinitionType,
} from "./roles/roles.js";
export { type RoleTableType, rulesFromTable } from "./roles/table.js";
export type { RuleType } from "./rule.js";
export { type SubjectClassType, subject, type TaggedType } from "./subject.js";
export type { CheckType, ExplanationType, IPermission, PermissionClassType } from "./types.js";
export { EPermissionAction, EPermissionSubject } from "./vocabulary.js";
