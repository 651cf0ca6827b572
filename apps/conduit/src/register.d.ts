import type { IPermission } from "bannock/permission";
import type { ResourcesType } from "./access/resources";
import type { AccountType } from "./accounts/accounts";
import type { translator } from "./translator";

declare module "bannock/http" {
  interface Register {
    user: AccountType;
    permission: IPermission<ResourcesType>;
    translator: typeof translator;
  }
}
