export { type CatalogueProblemType, type CheckOptionsType, checkCatalogues } from "./check-catalogues.js";
export { loadSources } from "./load-sources.js";
