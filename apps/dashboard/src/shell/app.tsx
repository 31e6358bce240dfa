import { QueryClientProvider } from '@tanstack/react-query';
import { type ReactNode, useMemo } from 'react';
import { Redirect, useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { Client, type Mode } from '../api/client.js';
import { AccountContext } from '../api/hooks.js';
import { useOwnCache, useRecheck, useSession } from '../api/session.js';
import { Loaded } from '../ui/states.js';
import { Layout } from './layout.js';
import { Routes } from './routes.js';
import { SetPassword } from './set-password.js';
import { SecondStep, SignIn, SignInAgain } from './sign-in.js';
import { useTabMode } from './tab-mode.js';

type Session = Schemas['SessionView'];

const NONE: string[] = [];

export function App(): ReactNode {
  const [location, navigate] = useLocation();
  const { session, shown, change } = useSession<Session>('/dashboard/session', ({ merchant }) =>
    Boolean(merchant),
  );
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
              mustSetUpTotp={Boolean(shown.totp_setup_required)}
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
  mustSetUpTotp: boolean;
  csrfToken: string;
  hasEnded: boolean;
  onChange: (session: Session) => void;
}

function SignedIn({
  merchant,
  memberId,
  permissions,
  mustSetUpTotp,
  csrfToken,
  hasEnded,
  onChange,
}: SignedInProps): ReactNode {
  const cache = useOwnCache(csrfToken);
  const recheck = useRecheck();
  const [location, navigate] = useLocation();
  const [mode, setMode] = useTabMode(merchant.id);
  const account = useMemo(() => {
    return {
      merchant,
      mode,
      setMode,
      memberId,
      permissions,
      mustSetUpTotp,
      recheck,
      hasEnded,
      api: new Client({ 'ItPay-Mode': mode, 'ItPay-Csrf': csrfToken }, recheck),
    };
  }, [merchant, memberId, permissions, mustSetUpTotp, mode, setMode, hasEnded, csrfToken, recheck]);

  function switchTo(next: Mode): void {
    if (next === mode) return;
    setMode(next);
    // An object of one mode does not exist in the other.
    navigate(`/${location.split('/')[1] ?? ''}`);
  }

  if (mustSetUpTotp && location !== '/security') return <Redirect to="/security" replace />;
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
