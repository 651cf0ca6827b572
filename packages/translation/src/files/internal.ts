export { compareCatalogues } from "./check-catalogues.js";
