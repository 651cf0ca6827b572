import { useTranslation } from "bannock/react";
import { createFormatter } from "bannock/translation";
import type { ReactNode } from "react";
import { translator } from "../../translator";
import { Link } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Avatar, type PersonType } from "./avatar";

export function Byline({
  author,
  time,
  note,
}: {
  author: PersonType;
  time: string;
  note?: string;
}): ReactNode {
  const { locale } = useTranslation(translator);
  return (
    <div className="byline">
      <Link to={paths.profile(author.username)}>
        <Avatar person={author} />
        <bdi>{author.username}</bdi>
      </Link>
      <time dateTime={time}>{createFormatter(locale).date(new Date(time), { dateStyle: "long" })}</time>
      {note && <span>{note}</span>}
    </div>
  );
}
