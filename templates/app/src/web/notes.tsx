import { subject } from "bannock/permission";
import { Can, useTranslation } from "bannock/react";
import type { SubmitEvent } from "react";
import { useApiNotesCreate, useApiNotesDelete, useApiNotesList, useApiNotesPresence } from "../api/hooks";
import { translator } from "../translator";
import { Failure, Field } from "./form";

export function Notes({ name }: { name: string }) {
  const { t } = useTranslation(translator);
  // Not kept after signing out, where the next user would glimpse it.
  const notes = useApiNotesList(undefined, { gcTime: 0 });
  const remove = useApiNotesDelete();
  const { members } = useApiNotesPresence();

  return (
    <>
      <div className="row">
        <h1>{t("notes.title", { name })}</h1>
        {members.length > 0 && (
          <span className="online quiet" title={members.map((member) => member.name).join(", ")}>
            {t("notes.online", { count: members.length })}
          </span>
        )}
      </div>
      <NewNote />
      <Failure error={notes.error ?? remove.error} />
      {notes.isPending && <p className="quiet">{t("loading")}</p>}
      {notes.data?.length === 0 && <p className="quiet">{t("notes.empty")}</p>}
      {notes.data?.map((note) => (
        <article key={note.id} className="card">
          <p>{note.text}</p>
          <footer className="row quiet">
            <span>
              {note.authorName} {note.visibility === "private" && <mark>{t("notes.private")}</mark>}
            </span>
            <Can action="delete" subject={subject("Note", note)}>
              <button type="button" onClick={() => remove.mutate({ params: { id: note.id } })}>
                {t("notes.delete")}
              </button>
            </Can>
          </footer>
        </article>
      ))}
    </>
  );
}

function NewNote() {
  const { t } = useTranslation(translator);
  const { mutate, error, isPending } = useApiNotesCreate();

  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const form = event.currentTarget;
    const fields = new FormData(form);
    const visibility = fields.has("shared") ? "shared" : "private";
    mutate({ payload: { text: String(fields.get("text")), visibility } }, { onSuccess: () => form.reset() });
  }

  return (
    <form className="card" onSubmit={submit}>
      <Field name="text" label={t("notes.text")} autoComplete="off" error={error} />
      <Failure error={error} />
      <div className="row">
        <label>
          <input type="checkbox" name="shared" defaultChecked /> {t("notes.share")}
        </label>
        <button type="submit" className="primary" disabled={isPending}>
          {t("notes.add")}
        </button>
      </div>
    </form>
  );
}
