import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { SessionProvider } from "./accounts/session";
import { startLanguage } from "./shell/language";
import { Layout } from "./shell/layout";
import { Pages } from "./shell/pages";

await startLanguage();

createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <SessionProvider>
      <Layout>
        <Pages />
      </Layout>
    </SessionProvider>
  </StrictMode>,
);
