import { Fetcher } from "bannock/client";
import { ApiProvider } from "bannock/react";
import { negotiate } from "bannock/translation";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { translator } from "../translator";
import { Page } from "./page";

const wanted = localStorage.getItem("locale") ?? navigator.languages.join();
await translator.setLocale(negotiate(wanted, translator.availableLocales, translator.defaultLocale));
translator.subscribe(({ locale }) => {
  document.documentElement.lang = locale;
});

// So that the server's errors come in the page's language.
const client = new Fetcher({ headers: () => ({ "accept-language": translator.getLocale() }) });

createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <ApiProvider client={client}>
      <Page />
    </ApiProvider>
  </StrictMode>,
);
