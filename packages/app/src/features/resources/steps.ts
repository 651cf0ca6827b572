import { isObject } from "@bannock/common/objects";
import type { Context } from "@bannock/http/internal";
import type { RouteConfigType } from "@bannock/routing";
import { invalidRoute, readAuthorization } from "@bannock/routing/internal";
import { toJsonSchema } from "@bannock/validation/internal";
import { type AnswerCheckType, before, type StepType } from "../../core/step.js";
import { answerCheck } from "./answer.js";
import { overlay, readChanges } from "./changes.js";
import type { GuardedType, RecordType } from "./guarded.js";
import { buildRecord, checkLoadedRecord, loadRecord, refuseHopelessBuild } from "./record.js";

export type ResourcePartsType = {
  beforeBody(route: RouteConfigType): StepType | undefined;
  afterBody(route: RouteConfigType): StepType | undefined;
  answerCheck(route: RouteConfigType): AnswerCheckType | undefined;
  /** A tagged view of `context.record` with the request's changes applied. */
  applyChanges(route: RouteConfigType, context: Context): RecordType;
};

/** A path that no payload can have would leave every change unchecked. */
function checkChangesPath(route: RouteConfigType, { changes }: GuardedType): void {
  if (!changes || !route.payload) return;
  let schema: unknown = toJsonSchema(route.payload, "output").schema;
  for (const key of changes.split(".")) {
    const properties = isObject(schema) && schema.properties;
    if (!isObject(properties)) return;
    if (!Object.hasOwn(properties, key)) {
      throw invalidRoute(route, `authorize.changes is "${changes}", but the payload has no "${key}"`);
    }
    schema = properties[key];
  }
}

export function openResources(
  routes: readonly RouteConfigType[],
  hasAppPermission: boolean,
): ResourcePartsType {
  const byName = new Map<string, GuardedType>();
  for (const route of routes) {
    const authorization = readAuthorization(route);
    if (!authorization) continue;
    if (!route.permission && !hasAppPermission) {
      throw invalidRoute(
        route,
        "authorize has no rules to ask; give the route or createApp a permission class",
      );
    }
    const guarded = { ...authorization, route: route.name };
    checkChangesPath(route, guarded);
    byName.set(route.name, guarded);
  }

  function recordStep(
    { name }: RouteConfigType,
    steps: Record<"build" | "load", (guarded: GuardedType, context: Context) => unknown>,
  ): StepType | undefined {
    const guarded = byName.get(name);
    if (!guarded || guarded.list !== undefined) return undefined;
    const work = guarded.build ? steps.build : steps.load;
    return before((context) => work(guarded, context));
  }

  return {
    beforeBody: (route) => recordStep(route, { build: refuseHopelessBuild, load: loadRecord }),
    afterBody: (route) => recordStep(route, { build: buildRecord, load: checkLoadedRecord }),
    answerCheck({ name }) {
      const guarded = byName.get(name);
      return guarded && answerCheck(guarded);
    },
    applyChanges({ name }, context) {
      const guarded = byName.get(name) as GuardedType;
      const changes = guarded.build ? undefined : readChanges(guarded, context);
      return overlay(context.record as RecordType, changes ?? {}, guarded);
    },
  };
}
