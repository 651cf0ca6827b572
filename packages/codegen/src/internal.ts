export { isGenerated } from "./generate-files.js";
export { renderReferencePage } from "./openapi/page/page.js";
