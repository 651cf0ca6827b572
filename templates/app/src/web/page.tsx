import { PermissionProvider, useTranslation } from "bannock/react";
import { useApiSessionDelete, useApiSessionShow } from "../api/hooks";
import { translator } from "../translator";
import { Failure } from "./form";
import { Notes } from "./notes";
import { SignIn } from "./sign-in";

export function Page() {
  const { t } = useTranslation(translator);
  const session = useApiSessionShow();
  const signOut = useApiSessionDelete();
  const user = session.data?.user;

  return (
    <PermissionProvider permission={session.data?.permission}>
      <header>
        <strong>{t("title")}</strong>
        <LanguagePicker />
        {user && (
          <button type="button" onClick={() => signOut.mutate()}>
            {t("signOut")}
          </button>
        )}
      </header>
      <main>
        {session.isPending && <p className="quiet">{t("loading")}</p>}
        <Failure error={session.error ?? signOut.error} />
        {user === null && <SignIn />}
        {user && <Notes key={user.id} name={user.name} />}
      </main>
    </PermissionProvider>
  );
}

function LanguagePicker() {
  const { t, locale, setLocale, availableLocales } = useTranslation(translator);

  function choose(chosen: string) {
    localStorage.setItem("locale", chosen);
    setLocale(chosen);
  }

  return (
    <select aria-label={t("language")} value={locale} onChange={(event) => choose(event.target.value)}>
      {availableLocales.map((code) => (
        <option key={code} value={code}>
          {new Intl.DisplayNames(code, { type: "language" }).of(code)}
        </option>
      ))}
    </select>
  );
}
