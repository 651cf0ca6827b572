import type { OpenApiDocumentType } from "../types.js";
import { script, style } from "./assets.js";
import { Html, html } from "./html.js";
import { contentView, type EntryType, methodView, operationView } from "./operation.js";

function sourceHash(source: string): string {
  return `'sha256-${Bun.CryptoHasher.hash("sha256", source, "base64")}'`;
}

function entriesOf({ paths, "x-sockets": sockets = {} }: OpenApiDocumentType): EntryType[] {
  const listed = (section: typeof paths, label?: string): EntryType[] =>
    Object.entries(section).flatMap(([path, byMethod]) =>
      Object.entries(byMethod).map(([method, operation]) => ({ method: label ?? method, path, operation })),
    );
  return [...listed(paths), ...listed(sockets, "ws")].sort((first, second) =>
    first.path.localeCompare(second.path, "en"),
  );
}

function linkView({ method, operation: { operationId } }: EntryType): Html {
  return html`<a href="#${operationId}">${methodView(method)}${operationId.split(".").pop()}</a>`;
}

function signInView({ components: { securitySchemes = {} } }: OpenApiDocumentType): Html[] {
  return Object.values(securitySchemes).map(({ type, scheme, name, in: place, description }) => {
    const byKey = type === "apiKey" ? `the ${name} ${place}` : type;
    const way = type === "http" ? `the Authorization header (${scheme})` : byKey;
    return html`<p>A user signs in with ${way}. ${typeof description === "string" && description}</p>`;
  });
}

function pageView(document: OpenApiDocumentType, documentPath: string): Html {
  const { info, tags, servers = [] } = document;
  const scope = { schemas: document.components.schemas, open: [] };
  const entries = entriesOf(document);
  const byTag = Map.groupBy(entries, ({ operation }) => operation.tags[0]);
  const groups = (view: (entry: EntryType) => Html): Html[] =>
    tags.map(
      ({ name }) => html`<section class="group"><h2>${name}</h2>${byTag.get(name)?.map(view)}</section>`,
    );
  const errors = entries.map(({ operation }) => operation.responses[500]?.content).find(Boolean);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${info.title} reference</title>
<link rel="icon" href="data:,">
<style>${new Html(style)}</style>
</head>
<body>
<aside>
<input type="search" placeholder="Filter routes" aria-label="Filter routes">
<nav aria-label="Routes">${groups(linkView)}</nav>
</aside>
<main>
<header>
<h1>${info.title} <small>${info.version}</small></h1>
${info.description && html`<p>${info.description}</p>`}
${entries.some(({ operation }) => operation.security) && signInView(document)}
<p>${servers.map(({ url }) => html`<code>${url}</code> · `)}<a href="${documentPath}">OpenAPI ${document.openapi} document</a></p>
</header>
<p id="nothing" role="status" ${entries.length > 0 && "hidden"}>No routes to show.</p>
${groups((entry) => operationView(entry, scope))}
${errors && html`<section><h2>Errors</h2><article><p>Any route may fail with this body.</p>${contentView("Body", errors, scope)}</article></section>`}
</main>
<script>${new Html(script)}</script>
</body>
</html>`;
}

/** The reference page. It loads nothing, and its policy lets no script run but its own. */
export function renderReferencePage(
  document: OpenApiDocumentType,
  documentPath: string,
): { markup: string; headers: Record<string, string> } {
  return {
    markup: pageView(document, documentPath).markup,
    headers: {
      "content-type": "text/html; charset=utf-8",
      "content-security-policy": `default-src 'none'; img-src data:; style-src ${sourceHash(style)}; script-src ${sourceHash(script)}`,
    },
  };
}
