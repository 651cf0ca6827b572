import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { useApiUserUpdate } from "../../api/hooks";
import { translator } from "../../translator";
import { navigate } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import { Field, Form } from "../ui/form";
import { Heading } from "../ui/heading";
import type { UserType } from "./session";
import { setToken } from "./token";

function signOut(): void {
  navigate("/");
  setToken(null);
}

export function SettingsPage({ user }: { user: UserType }): ReactNode {
  const { t } = useTranslation(translator);
  const update = useApiUserUpdate({ onSuccess: (saved) => navigate(paths.profile(saved.user.username)) });
  return (
    <section className="page narrow">
      <Heading>{t("nav.settings")}</Heading>
      <Form<"username" | "email" | "bio" | "image" | "password">
        error={update.error}
        onSubmit={(values) =>
          update.mutate({ payload: { user: { ...values, password: values.password || undefined } } })
        }
      >
        <Field
          name="username"
          label={t("account.username")}
          defaultValue={user.username}
          autoComplete="nickname"
          required
        />
        <Field
          name="email"
          label={t("account.email")}
          defaultValue={user.email}
          type="email"
          autoComplete="email"
          required
        />
        <Field name="bio" label={t("account.bio")} defaultValue={user.bio ?? ""} rows={3} />
        <Field
          name="image"
          label={t("account.image")}
          defaultValue={user.image ?? ""}
          type="url"
          placeholder="https://"
        />
        <Field
          name="password"
          label={t("account.newPassword")}
          hint={t("account.newPasswordHint")}
          type="password"
          autoComplete="new-password"
          minLength={8}
        />
        <div className="actions spread">
          <Button type="submit" look="primary" busy={update.isPending}>
            {t("form.save")}
          </Button>
          <Button onClick={signOut}>{t("account.signOut")}</Button>
        </div>
      </Form>
    </section>
  );
}
