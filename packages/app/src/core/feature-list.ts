import type { RuleType } from "@bannock/common/options";
import type { FeatureType, HostType } from "./feature.js";

type AnyFeatureType = FeatureType<unknown, unknown>;

/** Features in the order in which they open. Its type gathers their options, limits and parts. */
export class FeatureList<Options = unknown, Limits = unknown, Opened = unknown> {
  readonly optionRules: Record<string, RuleType> = {};
  readonly limitRules: Record<string, RuleType> = {};
  readonly defaultLimits = {} as Limits;
  readonly #features = new Map<string, AnyFeatureType>();

  /** Does not compile if the feature needs one that is not yet in the list. */
  add<Name extends string, OwnOptions, Parts, OwnLimits = unknown>(
    name: Name,
    feature: FeatureType<OwnOptions, Parts, Opened, OwnLimits>,
  ): FeatureList<Options & OwnOptions, Limits & OwnLimits, Opened & Record<Name, Parts>> {
    this.#features.set(name, feature as unknown as AnyFeatureType);
    Object.assign(this.optionRules, feature.options);
    Object.assign(this.limitRules, feature.limits?.rules);
    Object.assign(this.defaultLimits as object, feature.limits?.defaults);
    return this as never;
  }

  /** Gives each feature's parts under its name. */
  async open(host: HostType<Options, Limits>): Promise<Opened> {
    const opened: Record<string, unknown> = {};
    for (const [name, feature] of this.#features) opened[name] = await feature.open(host, opened);
    return opened as Opened;
  }
}
