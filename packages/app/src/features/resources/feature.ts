import type { FeatureType } from "../../core/feature.js";
import type { ResourcePartsType } from "./steps.js";

/** `authorize`: checks on the record that a route reads, makes, changes or lists. */
export const resources: FeatureType<unknown, ResourcePartsType | undefined> = {
  options: {},
  async open({ routes, options }) {
    if (!routes.some((route) => route.authorize)) return undefined;
    const { openResources } = await import("./steps.js");
    return openResources(routes, options.permission !== undefined);
  },
};
