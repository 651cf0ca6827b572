export { isGenerated } from "./generate-files.js";
export { describeAuthorization } from "./openapi/extensions.js";
export { renderReferencePage } from "./openapi/page/page.js";
