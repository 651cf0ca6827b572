import type { RegisteredType } from "@bannock/common/register";
import type { IAbilityBuilder } from "./builder.js";
import type { IPermission } from "./types.js";

// The types with which routes and `<Can>` check their actions, subjects and fields. Browser code imports them.

export type { ActionType, FieldType, KindOfType, NameType, RecordType, TargetType } from "./resources.js";

/** What a permission is about; `string` when its type does not say. */
export type PermissionResourcesType<Permission> = Permission extends {
  ability: IAbilityBuilder<infer Resources>;
}
  ? Resources
  : Permission extends IPermission<infer Resources>
    ? Resources
    : string;

export type RegisteredResourcesType = PermissionResourcesType<RegisteredType<"permission", unknown>>;
