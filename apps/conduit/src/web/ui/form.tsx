import { useTranslation } from "bannock/react";
import {
  type ComponentProps,
  createContext,
  type ReactNode,
  type SubmitEvent,
  useContext,
  useEffect,
  useId,
  useRef,
  useState,
} from "react";
import type { ErrorsType } from "../../errors/schemas";
import { translator } from "../../translator";
import { errorsOf, type FailureType } from "./failures";
import { Alert } from "./states";

const ErrorsContext = createContext<ErrorsType>({});

type FormPropsType<Name extends string> = {
  /** Of the last submission. What it says of a field is shown beside that field. */
  error: FailureType | null;
  /** `intent` is the value of the button that was pressed. */
  onSubmit(values: Record<Name, string>, intent: string | undefined): void;
  children: ReactNode;
};

function isAboutFields(error: FailureType): boolean {
  return error.status === 409 || error.status === 422;
}

export function Form<Name extends string>({ error, onSubmit, children }: FormPropsType<Name>): ReactNode {
  const { t } = useTranslation(translator);
  const form = useRef<HTMLFormElement>(null);
  const [errors, setErrors] = useState<ErrorsType>({});

  useEffect(() => {
    if (!error || !isAboutFields(error)) return;
    const refused = errorsOf(error);
    setErrors(refused);
    const fields = form.current?.querySelectorAll<HTMLInputElement>("[name]") ?? [];
    [...fields].find(({ name }) => name in refused)?.focus();
  }, [error]);

  /** The browser's own checks save a request, but its bubbles would speak the browser's language. */
  function submit(event: SubmitEvent<HTMLFormElement>): void {
    event.preventDefault();
    const invalid = [...event.currentTarget.querySelectorAll<HTMLInputElement>(":invalid")];
    const problems = invalid.map(({ name, validity }) => [
      name,
      [t(validity.valueMissing ? "problems.blank" : "problems.invalid")],
    ]);
    setErrors(Object.fromEntries(problems));
    invalid[0]?.focus();
    if (invalid.length > 0) return;
    const values = Object.fromEntries(new FormData(event.currentTarget)) as Record<Name, string>;
    onSubmit(values, event.nativeEvent.submitter?.getAttribute("value") ?? undefined);
  }

  function forgetErrorOf({ name }: HTMLInputElement): void {
    if (errors[name]) setErrors({ ...errors, [name]: [] });
  }

  return (
    <form
      ref={form}
      noValidate
      onSubmit={submit}
      onInput={(event) => forgetErrorOf(event.target as HTMLInputElement)}
    >
      {error && !isAboutFields(error) && <Alert error={error} />}
      <ErrorsContext value={errors}>{children}</ErrorsContext>
    </form>
  );
}

type FieldPropsType = Pick<
  ComponentProps<"input">,
  "type" | "required" | "minLength" | "defaultValue" | "placeholder" | "autoComplete" | "autoCapitalize"
> & {
  name: string;
  label: string;
  hint?: string;
  /** Makes it a text area. */
  rows?: number;
};

export function Field({ label, hint, rows, ...props }: FieldPropsType): ReactNode {
  const { t } = useTranslation(translator);
  const id = useId();
  const problem = useContext(ErrorsContext)[props.name]?.[0];
  const control = { ...props, id, "aria-invalid": Boolean(problem), "aria-describedby": `${id}-notes` };
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {rows ? <textarea rows={rows} {...control} /> : <input {...control} />}
      <div id={`${id}-notes`} aria-live="polite">
        {problem && <p className="problem">{t("form.fieldError", { label, problem })}</p>}
        {hint && <p className="hint">{hint}</p>}
      </div>
    </div>
  );
}
