import {
  type IPermission,
  type PermissionJsonType,
  permissionFromJSON,
  type ResourcesType,
} from "@bannock/permission";
import type {
  ActionType,
  FieldType,
  KindOfType,
  RegisteredResourcesType,
  TargetType,
} from "@bannock/permission/registered";
import { createContext, createElement, type ReactElement, type ReactNode, useContext, useMemo } from "react";
import { missingProvider } from "./missing-provider.js";

const PermissionContext = /* @__PURE__ */ createContext<unknown>(undefined);

export type PermissionProviderPropsType = {
  /** A built permission, or what its `toJSON()` gave. While there is none, everything is denied. */
  permission?:
    | { toJSON(): PermissionJsonType }
    | { version: number; rules: readonly unknown[] }
    | string
    | null
    | undefined;
  children?: ReactNode;
};

/**
 * Gives `Can` and `usePermission` their rules.
 *
 * @example
 * <PermissionProvider permission={useApiMeRules().data}><App /></PermissionProvider>
 */
export function PermissionProvider({ permission, children }: PermissionProviderPropsType): ReactElement {
  const value = useMemo(
    () =>
      "can" in Object(permission) ? permission : permissionFromJSON(permission ?? { version: 1, rules: [] }),
    [permission],
  );
  return createElement(PermissionContext.Provider, { value }, children);
}

/**
 * The provider's permission. It decides what to show; the server still decides what is done.
 *
 * @example
 * const mayEdit = usePermission().can("update", subject("Article", article));
 */
export function usePermission<Resources extends ResourcesType = string>(): IPermission<Resources> {
  const permission = useContext(PermissionContext);
  if (!permission) throw missingProvider("A permission check", "PermissionProvider");
  return permission as IPermission<Resources>;
}

export type CanPropsType = {
  action: string;
  /** A type's name or class, or a record from `subject()`. */
  subject: string | object;
  field?: string;
  /** Of a bare type, asks whether any record could pass instead of every one. */
  some?: boolean;
  /** Shown when the action is not allowed. */
  fallback?: ReactNode;
  /** A function is always called, with the answer. */
  children?: ReactNode | ((allowed: boolean) => ReactNode);
};

/** `Given` if it is one of `Known`, or if nothing is known of either. Otherwise the compiler lists `Known`. */
type Spelled<Given, Known> = string extends Given | RegisteredResourcesType
  ? Given
  : Given extends Known
    ? Given
    : Known;

type CheckedPropsType<Action, Target, Field> = Omit<CanPropsType, "action" | "subject" | "field"> & {
  action: Spelled<Action, ActionType<RegisteredResourcesType, KindOfType<Target>>>;
  subject: Spelled<Target, TargetType<RegisteredResourcesType>>;
  field?: Spelled<Field, FieldType<RegisteredResourcesType, KindOfType<Target>>>;
};

/**
 * Shows its children if the action is allowed. With `Register.permission`, the names are checked.
 *
 * @example
 * <Can action="delete" subject={subject("Article", article)}><button>Delete</button></Can>
 */
export function Can<Action extends string, Target extends string | object, Field extends string = never>(
  props: CheckedPropsType<Action, Target, Field>,
): ReactNode;
export function Can({ action, subject, field, some, fallback = null, children }: CanPropsType): ReactNode {
  const allowed = usePermission()[some ? "canSome" : "can"](action, subject as string, field);
  if (typeof children === "function") return children(allowed);
  return allowed ? children : fallback;
}
