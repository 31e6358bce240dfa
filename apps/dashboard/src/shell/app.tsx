import { useQuery, useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useMemo, useState } from 'react';
import { useLocation } from 'wouter';
import type { Schemas } from '#libs/sdk/api-types';
import { Client, type Mode } from '../api/client.js';
import { AccountContext } from '../api/hooks.js';
import { Loaded } from '../ui/states.js';
import { Layout } from './layout.js';
import { Routes } from './routes.js';
import { SetPassword, SignIn } from './sign-in.js';

type Session = Schemas['SessionView'];

const SESSION = ['session'];

export function App(): ReactNode {
  const queries = useQueryClient();
  const [location, navigate] = useLocation();
  const session = useQuery({
    queryKey: SESSION,
    queryFn: () => new Client().get<Session>('/dashboard/session'),
  });
  const change = (next: Session): void => {
    queries.removeQueries({ queryKey: ['api'] });
    queries.setQueryData(SESSION, next);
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
      {({ merchant, csrf_token }) =>
        merchant && csrf_token ? (
          <SignedIn key={csrf_token} merchant={merchant} csrfToken={csrf_token} onChange={change} />
        ) : (
          <SignIn onDone={change} />
        )
      }
    </Loaded>
  );
}

interface SignedInProps {
  merchant: Schemas['MerchantView'];
  csrfToken: string;
  onChange: (session: Session) => void;
}

function SignedIn({ merchant, csrfToken, onChange }: SignedInProps): ReactNode {
  const queries = useQueryClient();
  const [location, navigate] = useLocation();
  const modeKey = `itpay-mode-${merchant.id}`;
  const [mode, setMode] = useState<Mode>(() =>
    localStorage.getItem(modeKey) === 'live' ? 'live' : 'test',
  );
  const account = useMemo(() => {
    const recheck = (): void => void queries.invalidateQueries({ queryKey: SESSION });
    return {
      merchant,
      mode,
      api: new Client({ 'ItPay-Mode': mode, 'ItPay-Csrf': csrfToken }, recheck),
    };
  }, [merchant, mode, csrfToken, queries]);

  function switchTo(next: Mode): void {
    localStorage.setItem(modeKey, next);
    setMode(next);
    // An object of one mode does not exist in the other.
    navigate(`/${location.split('/')[1] ?? ''}`);
  }

  return (
    <AccountContext value={account}>
      <Layout
        onSwitch={switchTo}
        onSignOut={() => account.api.send<Session>('DELETE', '/dashboard/session').then(onChange)}
      >
        <Routes key={mode} />
      </Layout>
    </AccountContext>
  );
}
