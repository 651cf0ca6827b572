import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { translator } from "../../translator";
import { Link } from "../shell/navigation";
import { Button } from "./button";
import { type FailureType, useFailureText } from "./failures";
import { Heading } from "./heading";

export function Loading(): ReactNode {
  const { t } = useTranslation(translator);
  return (
    <div className="skeleton" role="status" aria-label={t("state.loading")}>
      <span />
      <span />
      <span />
    </div>
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <div className="notice">{children}</div>;
}

/** For something that could not be loaded. */
export function Failure({ error, retry }: { error: FailureType; retry(): unknown }): ReactNode {
  const { t } = useTranslation(translator);
  return (
    <div className="notice" role="alert">
      <h2>{t("state.failed")}</h2>
      <p>{useFailureText(error)}</p>
      <Button onClick={() => retry()}>{t("state.retry")}</Button>
    </div>
  );
}

/** For something that could not be done. */
export function Alert({ error }: { error: FailureType }): ReactNode {
  return (
    <p className="alert" role="alert">
      {useFailureText(error)}
    </p>
  );
}

export function Missing(): ReactNode {
  const { t } = useTranslation(translator);
  return (
    <section className="page notice">
      <Heading>{t("state.missing")}</Heading>
      <p>{t("state.missingLead")}</p>
      <Link to="/" className="button">
        {t("state.home")}
      </Link>
    </section>
  );
}

type LoadedPropsType<Data> = {
  query: { data: Data | undefined; error: FailureType | null; refetch(): unknown };
  children(data: Data): ReactNode;
};

/** Shows a query's data, or why there is none. Data outlasts a failed refresh, unless it has been deleted. */
export function Loaded<Data>({
  query: { data, error, refetch },
  children,
}: LoadedPropsType<Data>): ReactNode {
  if (error?.status === 404) return <Missing />;
  if (data !== undefined) return children(data);
  return error ? <Failure error={error} retry={refetch} /> : <Loading />;
}
