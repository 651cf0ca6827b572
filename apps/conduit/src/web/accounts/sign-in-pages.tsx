import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { useApiUsersCreate, useApiUsersLogin } from "../../api/hooks";
import { translator } from "../../translator";
import { Link } from "../shell/navigation";
import { Button } from "../ui/button";
import { Field, Form } from "../ui/form";
import { Heading } from "../ui/heading";
import { setToken } from "./token";

const startSession = { onSuccess: ({ user }: { user: { token: string } }): void => setToken(user.token) };

export function SignInPage(): ReactNode {
  const { t } = useTranslation(translator);
  const signIn = useApiUsersLogin(startSession);
  return (
    <section className="page card">
      <Heading>{t("account.welcomeBack")}</Heading>
      <p className="lead">
        {t("account.needAccount")} <Link to={`/sign-up${location.search}`}>{t("account.signUp")}</Link>
      </p>
      <Form<"email" | "password">
        error={signIn.error}
        onSubmit={(user) => signIn.mutate({ payload: { user } })}
      >
        <Field name="email" label={t("account.email")} type="email" autoComplete="email" required />
        <Field
          name="password"
          label={t("account.password")}
          type="password"
          autoComplete="current-password"
          required
        />
        <Button type="submit" look="primary" busy={signIn.isPending}>
          {t("account.signIn")}
        </Button>
      </Form>
    </section>
  );
}

export function SignUpPage(): ReactNode {
  const { t } = useTranslation(translator);
  const signUp = useApiUsersCreate(startSession);
  return (
    <section className="page card">
      <Heading>{t("account.join")}</Heading>
      <p className="lead">
        {t("account.haveAccount")} <Link to={`/sign-in${location.search}`}>{t("account.signIn")}</Link>
      </p>
      <Form<"username" | "email" | "password">
        error={signUp.error}
        onSubmit={(user) => signUp.mutate({ payload: { user } })}
      >
        <Field
          name="username"
          label={t("account.username")}
          autoComplete="nickname"
          autoCapitalize="none"
          required
        />
        <Field name="email" label={t("account.email")} type="email" autoComplete="email" required />
        <Field
          name="password"
          label={t("account.password")}
          hint={t("account.passwordHint")}
          type="password"
          autoComplete="new-password"
          minLength={8}
          required
        />
        <Button type="submit" look="primary" busy={signUp.isPending}>
          {t("account.signUp")}
        </Button>
      </Form>
    </section>
  );
}
