import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import { useApiDraftsListInfinite } from "../../api/hooks";
import { translator } from "../../translator";
import { Link } from "../shell/navigation";
import { Heading } from "../ui/heading";
import { ArticleList } from "./article-list";

export function DraftsPage(): ReactNode {
  const { t } = useTranslation(translator);
  const drafts = useApiDraftsListInfinite();
  const empty = (
    <>
      <p>{t("drafts.empty")}</p>
      <Link to="/write" className="button primary">
        {t("home.start")}
      </Link>
    </>
  );
  return (
    <section className="page narrow">
      <Heading>{t("nav.drafts")}</Heading>
      <p className="lead">{t("drafts.lead")}</p>
      <ArticleList query={drafts} published={false} empty={empty} />
    </section>
  );
}
