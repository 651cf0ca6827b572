import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { useApiCommentsWatch } from "../../api/hooks";
import { translator } from "../../translator";
import { Avatar } from "../ui/avatar";

const FACES_SHOWN = 5;

/** Who has the article open. Guests read along unseen. */
export function Readers({ slug }: { slug: string }): ReactNode {
  const { t } = useTranslation(translator);
  const { status, members } = useApiCommentsWatch({ slug });
  const readers = members.map(({ id, username, image }) => ({
    id,
    username: String(username),
    image: typeof image === "string" ? image : null,
  }));

  function describe(): string {
    if (status !== "open") return t(status === "closed" ? "comments.offline" : "comments.connecting");
    return readers.length > 0 ? t("comments.readers", { count: readers.length }) : t("comments.live");
  }

  return (
    <div className="readers" data-status={status}>
      <ul>
        {readers.slice(0, FACES_SHOWN).map((reader) => (
          <li key={reader.id} title={reader.username}>
            <Avatar person={reader} />
            <span className="unseen">{reader.username}</span>
          </li>
        ))}
      </ul>
      <span role="status">{describe()}</span>
    </div>
  );
}
