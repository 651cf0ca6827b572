import { QueryClient, skipToken } from "@tanstack/react-query";
import { Fetcher } from "bannock/client";
import { ApiProvider, PermissionProvider } from "bannock/react";
import { createContext, type ReactNode, useContext, useEffect, useState } from "react";
import type { ApiUserShowResponseType } from "../../api";
import { useApiPermissionsShow, useApiUserShow } from "../../api/hooks";
import { translator } from "../../translator";
import { Failure, Loading } from "../ui/states";
import { setToken, useToken } from "./token";

export type UserType = ApiUserShowResponseType["user"];

type PropsType = { token: string | null; children: ReactNode };

const UserContext = createContext<UserType | null>(null);

/** Null for a guest. */
export function useUser(): UserType | null {
  return useContext(UserContext);
}

function Identity({ token, children }: PropsType): ReactNode {
  const account = useApiUserShow(token ? {} : skipToken);
  const rules = useApiPermissionsShow();
  const hasExpired = account.error?.status === 401;
  useEffect(() => {
    if (hasExpired) setToken(null);
  }, [hasExpired]);

  const awaited = (token ? [account, rules] : [rules]).find((query) => !query.data);
  if (awaited?.error && !hasExpired) return <Failure error={awaited.error} retry={awaited.refetch} />;
  if (awaited) return <Loading />;
  return (
    <UserContext value={account.data?.user ?? null}>
      <PermissionProvider permission={rules.data}>{children}</PermissionProvider>
    </UserContext>
  );
}

function Connection({ token, children }: PropsType): ReactNode {
  const [clients] = useState(() => ({
    client: new Fetcher({
      headers: () => ({
        authorization: token && `Token ${token}`,
        "accept-language": translator.getLocale(),
      }),
    }),
    // Offline, a request should fail and say so, not wait in silence.
    queryClient: new QueryClient({
      defaultOptions: {
        queries: { retry: 1, networkMode: "always", refetchOnReconnect: true },
        mutations: { networkMode: "always" },
      },
    }),
  }));
  return (
    <ApiProvider {...clients}>
      <Identity token={token}>{children}</Identity>
    </ApiProvider>
  );
}

/** Each token gets its own cache and sockets, so nothing of one user's is shown to the next. */
export function SessionProvider({ children }: { children: ReactNode }): ReactNode {
  const token = useToken();
  return (
    <Connection key={token} token={token}>
      {children}
    </Connection>
  );
}
