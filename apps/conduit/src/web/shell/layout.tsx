import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { translator } from "../../translator";
import { useUser } from "../accounts/session";
import { Avatar } from "../ui/avatar";
import { LanguagePicker } from "./language";
import { Link } from "./navigation";
import { paths } from "./paths";

export function Layout({ children }: { children: ReactNode }): ReactNode {
  const { t } = useTranslation(translator);
  const user = useUser();
  return (
    <>
      <a className="skip button" href="#content">
        {t("nav.skip")}
      </a>
      <header className="masthead wide">
        <Link to="/" className="brand">
          Conduit
        </Link>
        <nav aria-label={t("nav.label")}>
          <Link to="/">{t("nav.read")}</Link>
          {user ? (
            <>
              <Link to="/write">{t("nav.write")}</Link>
              <Link to="/drafts">{t("nav.drafts")}</Link>
              <Link to="/settings">{t("nav.settings")}</Link>
            </>
          ) : (
            <>
              <Link to="/sign-in">{t("account.signIn")}</Link>
              <Link to="/sign-up">{t("account.signUp")}</Link>
            </>
          )}
        </nav>
        <LanguagePicker />
        {user && (
          <Link to={paths.profile(user.username)} aria-label={user.username}>
            <Avatar person={user} />
          </Link>
        )}
      </header>
      <main id="content" tabIndex={-1}>
        {children}
      </main>
      <footer className="colophon wide">{t("nav.footer")}</footer>
    </>
  );
}
