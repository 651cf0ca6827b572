import { type ApiError, useTranslation } from "bannock/react";
import { type ComponentProps, useId } from "react";
import { translator } from "../translator";

type FieldProps = ComponentProps<"input"> & { name: string; label: string; error: ApiError | null };

/** An input, with what the server said about it. */
export function Field({ label, error, ...input }: FieldProps) {
  const id = useId();
  const issue = error?.issues?.find(({ path }) => path === input.name);

  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <input id={id} aria-invalid={Boolean(issue)} aria-describedby={`${id}-issue`} {...input} />
      <p id={`${id}-issue`} className="error" aria-live="polite">
        {issue?.message}
      </p>
    </div>
  );
}

/** An error that belongs to no field. */
export function Failure({ error }: { error: ApiError | null }) {
  const { t } = useTranslation(translator);
  if (!error || error.issues?.length) return null;

  return (
    <p className="error" role="alert">
      {error.status === 0 ? t("offline") : error.message}
    </p>
  );
}
