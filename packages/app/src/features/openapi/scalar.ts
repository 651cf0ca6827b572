import { explainMissingPeer } from "@bannock/common/peer";
import { bodyReply, type Reply } from "@bannock/http/internal";

/** Left to itself, Scalar asks its own hosts for fonts, and reports to them. */
const settings = {
  withDefaultFonts: false,
  telemetry: false,
  agent: { disabled: true },
  mcp: { disabled: true },
  showDeveloperTools: "never",
  hideClientButton: true,
};

const PACKAGE = "@scalar/api-reference";

/** The package's `exports` do not name its bundle, which lies beside its main file. */
export function findScalarScript(): URL {
  try {
    return new URL("./browser/standalone.js", import.meta.resolve(PACKAGE));
  } catch (cause) {
    throw explainMissingPeer(PACKAGE, 'openapi: { ui: "scalar" }', cause);
  }
}

export async function readScalarScript(file: URL): Promise<Reply> {
  const script = await Bun.file(file).bytes();
  return bodyReply(200, script, {
    "content-type": "text/javascript; charset=utf-8",
    "cache-control": "private, max-age=3600",
  });
}

export function renderScalarPage(
  { title, servers }: { title: string; servers: readonly string[] },
  documentPath: string,
  scriptPath: string,
): Reply {
  const start = `Scalar.createApiReference("#app", ${JSON.stringify({ url: documentPath, ...settings })})`;
  const markup = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${Bun.escapeHTML(title)} reference</title>
<link rel="icon" href="data:,">
</head>
<body>
<div id="app"></div>
<script src="${scriptPath}"></script>
<script>${start}</script>
</body>
</html>`;
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'sha256-${Bun.CryptoHasher.hash("sha256", start, "base64")}'`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    // Calls may be tried against the app's other servers.
    ["connect-src 'self'", ...servers.flatMap((server) => URL.parse(server)?.origin ?? [])].join(" "),
  ];
  return bodyReply(200, markup, {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": policy.join("; "),
  });
}
