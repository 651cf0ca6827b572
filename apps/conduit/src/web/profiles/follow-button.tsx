import { useTranslation } from "bannock/react";
import type { ReactNode } from "react";
import type { ApiProfilesShowResponseType } from "../../api";
import { useApiProfilesFollow, useApiProfilesUnfollow } from "../../api/hooks";
import { translator } from "../../translator";
import { useUser } from "../accounts/session";
import { navigate } from "../shell/navigation";
import { paths } from "../shell/paths";
import { Button } from "../ui/button";
import { Icon } from "../ui/icon";
import { Alert } from "../ui/states";

export function FollowButton({ profile: { username, following } }: ApiProfilesShowResponseType): ReactNode {
  const { t } = useTranslation(translator);
  const user = useUser();
  const follow = useApiProfilesFollow();
  const unfollow = useApiProfilesUnfollow();
  const toggle = following ? unfollow : follow;
  if (user?.username === username) return null;
  return (
    <>
      <Button
        busy={toggle.isPending}
        onClick={() => (user ? toggle.mutate({ params: { username } }) : navigate(paths.signIn()))}
      >
        <Icon name={following ? "check" : "plus"} />
        {t(following ? "profile.unfollow" : "profile.follow")}
      </Button>
      {toggle.error && <Alert error={toggle.error} />}
    </>
  );
}
