import { isObject } from "@bannock/common/objects";
import { isFunction } from "@bannock/common/options";
import type { FeatureType, PartsType } from "../../core/feature.js";
import type { MountedHandlerType } from "./endpoints.js";

export type MountOptionType = {
  /** Another library's handlers, by whole paths. Each gets every method and path below its own, with the body unread. */
  mount?: Record<string, MountedHandlerType>;
};

function isMount([path, handler]: [string, unknown]): boolean {
  return /^(\/\.?[\w~-][\w.~-]*)+$|^\/$/.test(path) && isFunction(handler);
}

export const mount: FeatureType<MountOptionType, PartsType | undefined> = {
  options: {
    mount: [
      (mounts) => isObject(mounts) && Object.entries(mounts).every(isMount),
      'plain paths with a function each, such as { "/api/auth": (request) => auth.handler(request) }',
    ],
  },
  async open({ options: { mount: mounts } }) {
    if (!mounts) return undefined;
    const { mountEndpoints } = await import("./endpoints.js");
    return { endpoints: (pipeline) => mountEndpoints(mounts, pipeline) };
  },
};
