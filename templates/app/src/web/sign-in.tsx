import { useTranslation } from "bannock/react";
import { type SubmitEvent, useState } from "react";
import { useApiSessionCreate, useApiUsersCreate } from "../api/hooks";
import { translator } from "../translator";
import { Failure, Field } from "./form";

export function SignIn() {
  const { t } = useTranslation(translator);
  const calls = { signIn: useApiSessionCreate(), signUp: useApiUsersCreate() };
  const [action, setAction] = useState<keyof typeof calls>("signIn");
  const { mutate, error, isPending } = calls[action];

  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    mutate({ payload: { name: String(form.get("name")), password: String(form.get("password")) } });
  }

  return (
    <form className="card narrow" onSubmit={submit}>
      <h1>{t("signIn.title")}</h1>
      <p className="quiet">{t("signIn.lead")}</p>
      <Field name="name" label={t("signIn.name")} autoComplete="username" error={error} />
      <Field
        name="password"
        label={t("signIn.password")}
        type="password"
        autoComplete="current-password"
        error={error}
      />
      <Failure error={error} />
      <button type="submit" className="primary" disabled={isPending} onClick={() => setAction("signIn")}>
        {t("signIn.submit")}
      </button>
      <button type="submit" disabled={isPending} onClick={() => setAction("signUp")}>
        {t("signIn.signUp")}
      </button>
    </form>
  );
}
