import { QueryClientProvider, useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect, useMemo, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { newCache } from '../api/cache.js';
import { Client, type Mode } from '../api/client.js';
import { AccountContext } from '../api/hooks.js';
import { Loaded } from '../ui/states.js';
import { Layout } from './layout.js';
import { Routes } from './routes.js';
import { SetPassword } from './set-password.js';
import { SecondStep, SignIn, SignInAgain } from './sign-in.js';
import { useTabMode } from './tab-mode.js';

type Session = Schemas['SessionView'];

const SESSION = ['session'];
const NONE: string[] = [];

export function App(): ReactNode {
  const queries = useQueryClient();
  const [location, navigate] = useLocation();
  const session = useQuery({
    queryKey: SESSION,
    queryFn: () => new Client().get<Session>('/dashboard/session'),
  });
  // It outlives a session that ends by itself, so that the page and what is typed on it stay.
  const [shown, setShown] = useState<Session>();
  if (session.data?.merchant && session.data !== shown) setShown(session.data);

  const change = (next: Session): void => {
    queries.setQueryData(SESSION, next);
    if (!next.merchant) setShown(undefined);
  };
  if (location === '/welcome') {
    return (
      <SetPassword
        onDone={(next) => {
          change(next);
          navigate('/', { replace: true });
        }}
      />
    );
  }
  return (
    <Loaded query={session}>
      {({ merchant, second_factor_required, oidc }) =>
        shown?.merchant && shown.member && shown.csrf_token ? (
          <>
            <SignedIn
              key={shown.member.id}
              memberId={shown.member.id}
              merchant={shown.merchant}
              permissions={shown.permissions ?? NONE}
              csrfToken={shown.csrf_token}
              hasEnded={!merchant}
              onChange={change}
            />
            {!merchant && <SignInAgain hasOidc={oidc} onDone={change} />}
          </>
        ) : second_factor_required ? (
          <SecondStep onDone={change} />
        ) : (
          <SignIn hasOidc={oidc} onDone={change} />
        )
      }
    </Loaded>
  );
}

interface SignedInProps {
  merchant: Schemas['MerchantView'];
  memberId: string;
  permissions: string[];
  csrfToken: string;
  hasEnded: boolean;
  onChange: (session: Session) => void;
}

function SignedIn({
  merchant,
  memberId,
  permissions,
  csrfToken,
  hasEnded,
  onChange,
}: SignedInProps): ReactNode {
  const queries = useQueryClient();
  // A cache of its own, so that the next member to sign in sees nothing of this one's.
  const [cache] = useState(newCache);
  const [location, navigate] = useLocation();
  const [mode, setMode] = useTabMode(merchant.id);
  const account = useMemo(() => {
    const recheck = (): void => void queries.invalidateQueries({ queryKey: SESSION });
    return {
      merchant,
      mode,
      setMode,
      memberId,
      permissions,
      recheck,
      hasEnded,
      api: new Client({ 'ItPay-Mode': mode, 'ItPay-Csrf': csrfToken }, recheck),
    };
  }, [merchant, memberId, permissions, mode, setMode, hasEnded, csrfToken, queries]);

  // What failed under the session before this one is read again.
  useEffect(() => {
    void cache.refetchQueries({
      queryKey: ['api'],
      type: 'active',
      predicate: ({ state }) => state.error !== null,
    });
  }, [csrfToken, cache]);

  function switchTo(next: Mode): void {
    if (next === mode) return;
    setMode(next);
    // An object of one mode does not exist in the other.
    navigate(`/${location.split('/')[1] ?? ''}`);
  }

  return (
    <QueryClientProvider client={cache}>
      <AccountContext value={account}>
        <Layout
          onSwitch={switchTo}
          onSignOut={() => account.api.send<Session>('DELETE', '/dashboard/session').then(onChange)}
        >
          <Routes key={mode} />
        </Layout>
      </AccountContext>
    </QueryClientProvider>
  );
}
